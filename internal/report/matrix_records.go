package report

import (
	"slices"

	"github.com/realmc/realmc/internal/matrix"
)

// matrixLabels is the number of columns in matrixRecords that come before the roles.
const matrixLabels = 3

// matrixRecords returns the rows of the CSV and XLSX formats, in the form that package sheet reads back.
func matrixRecords(m *matrix.Matrix) [][]string {
	realms := []string{"Realm", "", ""}
	roles := []string{"Permission", "Tool", "Description"}
	for _, group := range m.Groups {
		for _, role := range group.Roles {
			realms = append(realms, string(group.Realm))
			roles = append(roles, string(role))
		}
	}
	records := [][]string{realms, roles}
	for _, row := range m.Rows {
		record := []string{string(row.Permission), row.Tool, row.Description}
		for _, c := range slices.Concat(row.Cells...) {
			if c.Mark == "" {
				record = append(record, "")
			} else {
				record = append(record, "X")
			}
		}
		records = append(records, record)
	}
	return records
}

// matrixHeaders is the number of rows in matrixRecords that come before the permissions.
const matrixHeaders = 2
