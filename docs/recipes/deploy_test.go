package recipes_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/realmc/realmc/internal/testutil"
	"github.com/realmc/realmc/internal/testutil/mariadb"
)

const (
	grants = "SAKAI_REALM_RL_FN g JOIN SAKAI_REALM USING (REALM_KEY)" +
		" JOIN SAKAI_REALM_ROLE USING (ROLE_KEY) JOIN SAKAI_REALM_FUNCTION USING (FUNCTION_KEY)"
	studentsPost = " WHERE ROLE_NAME = 'Student' AND FUNCTION_NAME = 'annc.new'"
	inTemplate   = " AND REALM_ID = '!site.template.course'"
)

// passwords has the secret of each environment. The account that writes is root, which has no password.
var passwords = variables{"sakai-read": "reading", "sakai-write": ""}

// An installation is a database, its policy's repository, and a runner that reaches both.
type installation struct {
	repository
	system   string
	db       *mariadb.Database
	journals string
	// blanks are what a team fills in when it copies a recipe.
	blanks *strings.Replacer
	// path is the PATH of the jobs.
	path string
}

// onBothSystems runs a test for GitHub and for GitLab, each with a database that matches its imported policy.
func onBothSystems(t *testing.T, test func(*testing.T, *installation)) {
	t.Helper()
	for _, system := range []string{"github", "gitlab"} {
		t.Run(system, func(t *testing.T) {
			t.Parallel()
			db := mariadb.Campus(t)
			db.AddEventTable()
			reader := "r" + db.Name
			db.Do(fmt.Sprintf("CREATE USER '%s'@'127.0.0.1' IDENTIFIED BY '%s'", reader, passwords["sakai-read"]))
			db.Do(fmt.Sprintf("GRANT SELECT ON `%s`.* TO '%s'@'127.0.0.1'", db.Name, reader))

			i := &installation{repository: newRepository(t), system: system, db: db}
			i.journals = t.TempDir()
			i.path = os.Getenv("PATH")
			i.blanks = strings.NewReplacer(
				`POLICY: "."`, "POLICY: policy",
				"/var/lib/realmc", i.journals,
				"mysql://reader@db.example.edu/sakai", strings.Replace(db.URL(), "root@", reader+"@", 1),
				"mysql://sakai@db.example.edu/sakai", db.URL(),
				`"900"`, `"0"`,
			)
			i.do("realmc import " + db.URL() + " --extends sakai:25 -o policy; git add .; git commit -qm Import")
			test(t, i)
		})
	}
}

// job runs plan, apply or nightly, as part of the run with that number. A deploy includes a backfill.
func (i *installation) job(name, run string) outcome {
	i.t.Helper()
	if i.system == "github" {
		return i.githubJob(name, run)
	}
	return i.gitlabJob(name, run)
}

func (i *installation) githubJob(name, run string) outcome {
	i.t.Helper()
	file := "github-deploy.yml"
	if name == "nightly" {
		file = "github-nightly.yml"
	}
	workflow := decode[githubWorkflow](i.t, i.blanks.Replace(testutil.ReadFile(i.t, file)))
	return githubRun{
		repository: i.repository,
		workflow:   workflow,
		branch:     "main",
		env:        variables{"GITHUB_RUN_ID": run, "PATH": i.path},
		context: variables{
			"secrets.REALMC_DB_PASSWORD": passwords[workflow.Jobs[name].Environment],
			"inputs.backfill":            "true",
			"env.JOURNALS":               workflow.Env["JOURNALS"],
			"github.run_id":              run,
			"github.run_attempt":         "1",
		},
	}.job(name)
}

func (i *installation) gitlabJob(name, run string) outcome {
	i.t.Helper()
	content := testutil.ReadFile(i.t, testutil.Path("internal", "scaffold", "files", "gitlab.yml")) +
		testutil.ReadFile(i.t, "gitlab-deploy.yml")
	jobs := decode[gitlabJobs](i.t, i.blanks.Replace(content))
	env := defaultBranch("web")
	if name == "nightly" {
		env = defaultBranch("schedule")
	}
	env["CI_PIPELINE_ID"] = run
	env["BACKFILL"] = "true"
	env["REALMC_DB_PASSWORD"] = passwords[jobs[name].Environment["name"]]
	env["PATH"] = i.path
	pipeline := gitlabPipeline{repository: i.repository, jobs: jobs, branch: "main", env: env}
	if pipeline.waitsFor(name) != (name == "apply") {
		i.t.Errorf("only apply must wait for a person, but %s differs", name)
	}
	return pipeline.job(name)
}

func (i *installation) realmsWhereStudentsPost() int {
	return len(i.db.Lines("SELECT REALM_ID FROM " + grants + studentsPost))
}

// duringTheWait replaces the command sleep with one that runs a statement.
func (i *installation) duringTheWait(statement string) {
	i.t.Helper()
	dir := i.t.TempDir()
	client := strings.Join(i.db.Command("mariadb").Args, "' '")
	script := fmt.Sprintf("#!/bin/sh\n'%s' <<'END'\n%s\nEND\n", client, statement)
	if err := os.Chmod(testutil.WriteFile(i.t, filepath.Join(dir, "sleep"), script), 0o700); err != nil {
		i.t.Fatal(err)
	}
	i.path = dir + string(os.PathListSeparator) + i.path
}

func TestADeployAppliesTheReviewedPlan(t *testing.T) {
	t.Parallel()
	onBothSystems(t, func(t *testing.T, i *installation) {
		i.job("plan", "1").want(t, true)
		i.job("apply", "1").want(t, true)

		before := i.realmsWhereStudentsPost()
		i.commit("policy/posts.hcl", studentsGet("annc.new"))
		i.job("plan", "2").want(t, true, "annc.new")
		if i.realmsWhereStudentsPost() != before {
			t.Error("plan has changed the database")
		}
		i.commit("policy/posts.hcl", "") // after the review, so it must not count
		i.job("apply", "2").want(t, true, "Applied", "Verified", "kept 2.plan", "kept 2.journal")
		if added := i.realmsWhereStudentsPost() - before; added < 2 {
			t.Errorf("%d realms have changed, want the template and its sites", added)
		}

		i.job("plan", "2").want(t, false, "has applied its plan already")

		// As if the runner had died just before the end.
		journal := filepath.Join(i.journals, "2.journal")
		testutil.WriteFile(t, journal, strings.TrimSuffix(testutil.ReadFile(t, journal), `{"mark":"finished"}`+"\n"))
		i.commit("policy/posts.hcl", studentsGet("annc.new"))
		i.job("plan", "3").want(t, false, "is not finished")
		i.job("nightly", "4").want(t, false, "is not finished")
		i.job("apply", "2").want(t, true, "finishing the apply")
		i.job("nightly", "5").want(t, true)
	})
}

func TestADeployFails(t *testing.T) {
	t.Parallel()
	onBothSystems(t, func(t *testing.T, i *installation) {
		const forbids = "assert \"quiet\" {\n  roles  = [\"Student\"]\n  cannot = [\"annc.new\"]\n}\n"
		i.commit("policy/posts.hcl", studentsGet("annc.new")+forbids)
		i.job("plan", "1").want(t, false, "quiet")
		i.job("apply", "1").want(t, false, "1.plan")

		// Somebody edits the template between the review and the apply.
		i.commit("policy/posts.hcl", studentsGet("annc.new"))
		i.job("plan", "2").want(t, true)
		i.db.Do("DELETE g FROM " + grants + " WHERE FUNCTION_NAME = 'chat.new'" + inTemplate)
		i.job("apply", "2").want(t, false, "out of date")

		// A Sakai server saves its old copy of the template after the apply.
		i.job("plan", "3").want(t, true)
		i.duringTheWait("DELETE g FROM " + grants + studentsPost + inTemplate)
		i.job("apply", "3").want(t, false, "Applied", "Rows are no longer as", "kept 3.journal")
	})
}

func TestTheNightlyCheckNoticesTheRealmsTool(t *testing.T) {
	t.Parallel()
	onBothSystems(t, func(t *testing.T, i *installation) {
		i.job("nightly", "1").want(t, true)

		i.db.Do("INSERT INTO SAKAI_REALM (REALM_ID) VALUES ('!site.template.added')")
		i.job("nightly", "2").want(t, false, "site.template.added")
		i.db.Do("DELETE FROM SAKAI_REALM WHERE REALM_ID = '!site.template.added'")

		const course = "(SELECT REALM_KEY FROM SAKAI_REALM WHERE REALM_ID = '!site.template.course')"
		i.db.Do("INSERT INTO SAKAI_REALM_RL_GR SELECT " + course + ", 'kim', ROLE_KEY, '1', '0'" +
			" FROM SAKAI_REALM_ROLE WHERE ROLE_NAME = 'Instructor'")
		i.job("nightly", "2").want(t, false, "kim")
		i.db.Do("DELETE FROM SAKAI_REALM_RL_GR WHERE REALM_KEY = " + course)

		i.db.Do("DELETE g FROM " + grants + " WHERE FUNCTION_NAME = 'chat.new'" + inTemplate)
		i.job("nightly", "3").want(t, false, "chat.new")

		i.db.Do("DROP TABLE SAKAI_REALM_RL_FN")
		i.job("nightly", "4").want(t, false, "SAKAI_REALM_RL_FN")
	})
}
