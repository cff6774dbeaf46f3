package lists_test

import (
	"encoding/json"
	"slices"
	"testing"

	"github.com/realmc/realmc/internal/lists"
)

func TestAppendNewKeepsTheFirstOfEachItem(t *testing.T) {
	got := lists.AppendNew([]int{3, 1}, 2, 1, 2, 0)
	if want := []int{3, 1, 2, 0}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestOrEmptyIsNeverNull(t *testing.T) {
	for want, list := range map[string][]int{"[]": nil, "[7]": {7}} {
		got, err := json.Marshal(lists.OrEmpty(list))
		if err != nil || string(got) != want {
			t.Errorf("got %s and the error %v, want %s", got, err, want)
		}
	}
}
