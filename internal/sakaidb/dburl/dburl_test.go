package dburl_test

import (
	"net/url"
	"strings"
	"testing"

	"github.com/realmc/realmc/internal/sakaidb/dburl"
)

// A password may hold any character, and shows nowhere.
func FuzzPassword(f *testing.F) {
	for _, seed := range []string{"plain", "p@ss:w/o?r#d", "100%", "a&user=b", "\xff\n", "://"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, rest string) {
		const mark = "zq7"
		password := mark + rest + mark
		a, err := dburl.Parse("mysql://me:" + strings.ReplaceAll(url.QueryEscape(password), "+", "%20") + "@db.example.edu/sakai")
		if err != nil || a.Password != password || a.String() != "mysql://me@db.example.edu:3306/sakai" {
			t.Fatalf("%v, %v", a, err)
		}
		a, err = dburl.Parse("mysql://me:" + password + "@db.example.edu/sakai")
		if err != nil && strings.Contains(err.Error(), mark) || err == nil && strings.Contains(a.String(), mark) {
			t.Errorf("the password shows: %v, %v", a, err)
		}
	})
}
