package sqlscript

// A nesting follows BEGIN and END through a routine or block, to tell which semicolon ends it.
type nesting struct {
	// open has true for each BEGIN, and false for each CASE, that has had no END yet.
	open []bool
	// bodies counts the outermost BEGIN … END that are still to come. Oracle has declarations before each.
	bodies int
	// seen is the number of tokens that have been looked at.
	seen int
}

// newNesting starts to follow a routine or block. mayBeBare is true if a routine may be one statement with no BEGIN.
func newNesting(s statement, mayBeBare bool) *nesting {
	kind, _, next := s.routine()
	n := &nesting{bodies: 1, seen: next}
	switch {
	case kind == "PACKAGE":
		n.bodies = maxTokens // only a slash ends it
	case mayBeBare && kind != "":
		n.bodies = 0
	}
	return n
}

// isClosed looks at the tokens that are new since its last call, and reports whether the routine or block has ended.
func (n *nesting) isClosed(s statement) bool {
	for ; n.seen < len(s); n.seen++ {
		i := n.seen
		switch {
		case s.is(i-1, "."), s.is(i-1, "END"):
			// This word is a name, or the CASE of END CASE.
		case s.isAny(i, "BEGIN", "CASE"):
			n.open = append(n.open, s.is(i, "BEGIN"))
		case s.isAny(i, "PROCEDURE", "FUNCTION") && len(n.open) == 0:
			n.bodies++
		case s.is(i, "END") && !s.isAny(i+1, "IF", "LOOP", "WHILE", "REPEAT", "FOR") && len(n.open) > 0:
			if len(n.open) == 1 && n.open[0] {
				n.bodies--
			}
			n.open = n.open[:len(n.open)-1]
		}
	}
	return len(n.open) == 0 && n.bodies <= 0
}
