package sakaidb

import (
	"database/sql"
	"sync"
)

// membersPerBatch is large enough that handing a batch to another goroutine costs little for each row.
const membersPerBatch = 2048

// A memberBatch is rows of SAKAI_REALM_RL_GR that are yet to be collected.
type memberBatch struct {
	rows []memberRow
	// texts has the user id and then the ACTIVE flag of each row.
	texts []byte
}

type memberRow struct {
	realm                    *realmRows
	role                     int64
	userLength, activeLength int
}

// members reads the members of the surveyed realms. Finding each person takes as long
// as reading their row, so another goroutine collects one batch while the next is read.
func (q *queries) members(where string) {
	if !q.Tables.Has(Members) {
		return
	}
	full := make(chan *memberBatch)
	var collecting sync.WaitGroup
	collecting.Go(func() {
		for batch := range full {
			q.collector.addMembers(batch)
		}
	})
	// Two batches take turns. When the goroutine receives one, it has finished with the other.
	batch := &memberBatch{}
	spare := &memberBatch{}
	var realm, role number
	var user, active sql.RawBytes
	query := "SELECT REALM_KEY, USER_ID, ROLE_KEY, ACTIVE FROM " + q.Tables[Members] + " WHERE " + where
	q.each(query, nil, []any{&realm, &user, &role, &active}, func() error {
		// A realm that is read in full has its members already.
		if rows := q.collector.realms[int64(realm)]; rows != nil && rows.detail == nil {
			batch.rows = append(batch.rows, memberRow{
				realm:        rows,
				role:         int64(role),
				userLength:   len(user),
				activeLength: len(active),
			})
			batch.texts = append(batch.texts, user...)
			batch.texts = append(batch.texts, active...)
		}
		if len(batch.rows) == membersPerBatch {
			full <- batch
			batch, spare = spare, batch
		}
		return nil
	})
	full <- batch
	close(full)
	collecting.Wait()
}

// addMembers empties a batch into the survey.
func (c *Collector) addMembers(batch *memberBatch) {
	texts := batch.texts
	for _, row := range batch.rows {
		end := row.userLength + row.activeLength
		user := texts[:row.userLength]
		active := texts[row.userLength:end]
		c.addMember(row.realm, user, row.role, active)
		texts = texts[end:]
	}
	batch.rows = batch.rows[:0]
	batch.texts = batch.texts[:0]
}
