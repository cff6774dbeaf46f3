package dump

import (
	"strings"
	"time"
)

// layoutOf turns the elements of Oracle's date formats into Go's.
// Fractions of a second are removed, since Go reads one even if the layout has none.
var layoutOf = strings.NewReplacer(
	"SYYYY", "2006", "YYYY", "2006", "RRRR", "2006", "RR", "06",
	"MONTH", "January", "MON", "Jan", "MM", "1", "DD", "2",
	"HH24", "15", "HH12", "3", "HH", "3", "MI", "4", "SS", "5", "AM", "PM",
	".FF3", "", ".FF6", "", ".FF9", "", ".FF", "", ",FF", "", "XFF", "",
	`"`, "",
)

// toDate is Oracle's TO_DATE and TO_TIMESTAMP. It returns the date as MySQL writes it.
func toDate(value, format string) (string, error) {
	layout := layoutOf.Replace(strings.ToUpper(format))
	date, err := time.Parse(layout, strings.ToUpper(strings.TrimSpace(value)))
	if err != nil {
		return "", errNotConstant
	}
	return date.Format(time.DateTime), nil
}
