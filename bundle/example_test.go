package bundle_test

import (
	"fmt"
	"log"
	"os"

	"github.com/realmc/realmc/bundle"
)

// Load a bundle that "realmc compile -o" wrote, and ask it a question.
func Example() {
	f, err := os.Open("testdata/format1.json")
	if err != nil {
		log.Fatal(err)
	}
	b, err := bundle.Read(f)
	_ = f.Close()
	if err != nil {
		log.Fatal(err)
	}

	for _, role := range []bundle.RoleName{"Student", "Instructor"} {
		decision, err := b.Decide(bundle.Question{Permission: "asn.grade", Role: role, SiteType: "course"})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(role, "can grade:", decision.Allowed)
		for _, grant := range decision.Grants {
			fmt.Println("  through", grant.Permission, "in", grant.Realm)
		}
	}
	// Output:
	// Student can grade: false
	// Instructor can grade: true
	//   through quiz.mark in !site.helper
}
