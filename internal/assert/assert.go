// Package assert checks a policy's assert blocks against the full access decision.
package assert

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/compile"
	"github.com/realmc/realmc/internal/explain"
	"github.com/realmc/realmc/internal/suggest"
	"github.com/realmc/realmc/lang"
)

// A Result is the outcome of one assert.
type Result struct {
	Assert compile.Assert
	// Checks counts the questions that were asked.
	Checks   int
	Failures []Failure
}

// A Failure is one way in which an assert does not hold.
type Failure struct {
	Message string
	At      lang.Range
	// Answer is the first wrong answer. It is nil if the assert itself is at fault.
	Answer *explain.Answer
	// Also lists the other places where the same cause gives the same wrong answer.
	Also []string
}

// Failed counts the results that have failures.
func Failed(results []Result) int {
	n := 0
	for _, r := range results {
		if len(r.Failures) > 0 {
			n++
		}
	}
	return n
}

// Run checks every assert of a policy.
func Run(policy *compile.Policy) []Result {
	results := make([]Result, len(policy.Asserts))
	for i, a := range policy.Asserts {
		c := &checker{policy: policy, Result: Result{Assert: a}, causes: map[string]int{}}
		c.run()
		results[i] = c.Result
	}
	return results
}

type checker struct {
	policy *compile.Policy
	Result
	// causes maps what gives a wrong answer to its index in Failures.
	causes map[string]int
}

func (c *checker) fail(at lang.Range, message string) {
	c.Failures = append(c.Failures, Failure{Message: message, At: at})
}

func (c *checker) run() {
	b, a := c.policy.Bundle, c.Assert
	questions := questionsOf(b, a)
	c.checkNames(questions)
	if len(c.Failures) > 0 {
		return
	}
	for _, q := range questions {
		for _, p := range a.Cannot {
			c.ask(q, p, false)
		}
		// What must be possible is asked of members, in the site itself.
		if q.Place != bundle.InGroup && q.Folder == "" && (!a.Except || !q.Role.Public()) {
			for _, p := range a.Can {
				c.ask(q, p, true)
			}
		}
	}
	if c.Checks == 0 {
		c.fail(a.At, "The assert matches no role or no permission, so it checks nothing")
	}
}

// checkNames fails the assert for each name that matches nothing: it would otherwise pass for the wrong reason.
func (c *checker) checkNames(questions []bundle.Question) {
	b, a := c.policy.Bundle, c.Assert
	check := func(names []lang.Name, problem func(string) error) {
		for _, name := range names {
			if err := problem(name.Text); err != nil {
				c.fail(name.At, strings.ToUpper(err.Error()[:1])+err.Error()[1:])
			}
		}
	}
	check(slices.Concat(a.Can, a.Cannot), func(p string) error { return explain.CheckPermission(b, bundle.Permission(p)) })
	check(a.SiteTypes, func(t string) error { return explain.CheckType(b, bundle.SiteContext, explain.TypeNamed(t)) })
	check(a.UserTypes, func(t string) error { return explain.CheckType(b, bundle.UserContext, explain.TypeNamed(t)) })

	if len(a.Can) > 0 && len(a.Roles) > 0 && !a.Except {
		check(a.SiteTypes, func(t string) error {
			if slices.ContainsFunc(questions, func(q bundle.Question) bool { return q.Site == "" && q.SiteType == explain.TypeNamed(t) }) {
				return nil
			}
			return fmt.Errorf("a site of type %s has none of the assert's roles", t)
		})
	}
	if a.Except {
		a.Roles = nil
		questions = questionsOf(b, a)
	}
	asked := map[bundle.RoleName]bool{}
	for _, q := range questions {
		asked[q.Role] = true
	}
	check(c.Assert.Roles, func(role string) error {
		if asked[bundle.RoleName(role)] {
			return nil
		}
		all := map[bundle.RoleName]bool{}
		for _, q := range questionsOf(b, compile.Assert{AboutRoles: true, Except: true, SiteTypes: a.SiteTypes}) {
			all[q.Role] = true
		}
		return fmt.Errorf("no site that the assert covers has a role %q. %s", role, suggest.Hint(bundle.RoleName(role), maps.Keys(all)))
	})
}

func (c *checker) ask(q bundle.Question, p lang.Name, want bool) {
	q.Permission = bundle.Permission(p.Text)
	c.Checks++
	d, err := c.policy.Bundle.Decide(q)
	if err != nil {
		c.fail(c.Assert.At, err.Error())
		return
	}
	if d.Allowed == want {
		return
	}
	cause := fmt.Sprint(q.Role, q.Permission, d.Grants)
	if want && q.Place != bundle.OnAccount {
		cause += string(d.Realms[0])
	}
	i, seen := c.causes[cause]
	if !seen {
		answer := explain.Explain(c.policy, q, d)
		c.causes[cause] = len(c.Failures)
		c.Failures = append(c.Failures, Failure{Message: answer.Summary, At: p.At, Answer: answer})
		return
	}
	f := &c.Failures[i]
	where, first := explain.Where(q), explain.Where(f.Answer.Question)
	if q.Place == bundle.OnAccount {
		where = "for accounts of type " + string(q.UserType)
	}
	if where != first && !slices.Contains(f.Also, where) {
		f.Also = append(f.Also, where)
	}
}
