package sakaidb

import (
	"slices"
	"strings"

	"github.com/realmc/realmc/bundle"
)

// perSitePrefixes start the ids of the realms of single sites. There can be hundreds of thousands of such realms.
var perSitePrefixes = []string{"/content/group-user/", "/content/group/", "/content/user/", "/site/"}

// namedPolicyRealms are the policy realms whose id has no "!".
var namedPolicyRealms = []bundle.RealmID{
	bundle.AllContent, bundle.AllResources, "/content/attachment/", "/content/public/", "/site/mercury",
}

// IsPolicyRealm reports whether a realm belongs to the installation, and not to one of its sites.
// A folder of an ordinary site does not, even if its name starts with "!".
func IsPolicyRealm(id bundle.RealmID) bool {
	if slices.Contains(namedPolicyRealms, id) {
		return true
	}
	for _, prefix := range perSitePrefixes {
		if rest, ok := strings.CutPrefix(string(id), prefix); ok {
			return strings.HasPrefix(rest, "!")
		}
	}
	return strings.HasPrefix(string(id), "!") || strings.Contains(string(id), "/!")
}
