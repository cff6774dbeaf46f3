// Package schema describes the policy language as data: its blocks, their labels
// and attributes, and what each holds. The parser checks files against it, and the
// language server reads it for completion and hover.
package schema

import (
	"fmt"
	"strings"
)

// A Block is one type of block in one position. A role in a folder and a role in a
// template are two types, as they take different attributes.
type Block struct {
	Kind       string
	Labels     []Label
	Doc        string
	Attributes []Attribute
	Blocks     []*Block
	// AnyAttribute is true if the user chooses the names of the attributes.
	AnyAttribute bool
	// Refused lists attributes that are right elsewhere and wrong here.
	Refused []Refusal
}

// A Label is one of the quoted words in a block's header.
type Label struct {
	// Placeholder stands for the label in messages, like NAME.
	Placeholder string
	Holds       Content
}

// An Attribute is a "name = value" in a block.
type Attribute struct {
	Name     string
	Shape    Shape
	Holds    Content
	Required bool
	// Choices are the valid values, if the attribute holds a [Choice].
	Choices []string
	Doc     string
}

// A Refusal explains why an attribute is not allowed.
type Refusal struct {
	Name, Reason string
}

// A Shape says how many values an attribute has.
type Shape int

// The shapes.
const (
	Single Shape = iota
	List
	Object // the keys are the user's own
)

// Content says what a label or value stands for.
type Content int

// The kinds of content. References and Bool are written without quotes.
const (
	Text Content = iota // any text
	Bool
	Choice
	Permission // a name or a wildcard
	RoleName
	RealmID
	SiteID
	SiteType
	UserType
	TemplateKind
	TemplateType
	RuleID
	BasePolicy // a release with realms, or a path
	Release
	RoleReference
	RealmReference
	Anything // the value of a local
)

// Quoted reports whether the content is written as a string.
func (c Content) Quoted() bool { return c != Bool && c != RoleReference && c != RealmReference }

// anyLocal is every attribute of a block with AnyAttribute.
var anyLocal = Attribute{Shape: List, Holds: Anything}

// Attribute returns an attribute that the block takes, or nil. The block may be nil.
func (b *Block) Attribute(name string) *Attribute {
	if b == nil {
		return nil
	}
	if b.AnyAttribute {
		return &anyLocal
	}
	for i := range b.Attributes {
		if b.Attributes[i].Name == name {
			return &b.Attributes[i]
		}
	}
	return nil
}

// Block returns a type of block that may stand in this one, or nil. The block may be nil.
func (b *Block) Block(kind string) *Block {
	if b == nil {
		return nil
	}
	for _, nested := range b.Blocks {
		if nested.Kind == kind {
			return nested
		}
	}
	return nil
}

// AttributeNames yields the name of each attribute that the block takes.
func (b *Block) AttributeNames(yield func(string) bool) {
	for _, attribute := range b.Attributes {
		if !yield(attribute.Name) {
			return
		}
	}
}

// BlockKinds yields the kind of each block that may stand in this one.
func (b *Block) BlockKinds(yield func(string) bool) {
	for _, nested := range b.Blocks {
		if !yield(nested.Kind) {
			return
		}
	}
}

// Usage shows how the block is written, like: role "NAME" { … }
func (b *Block) Usage() string {
	var usage strings.Builder
	usage.WriteString(b.Kind)
	for _, label := range b.Labels {
		fmt.Fprintf(&usage, " %q", label.Placeholder)
	}
	return usage.String() + " { … }"
}

// AttributeNames yields the name of each attribute that some block takes. Names may repeat.
func AttributeNames(yield func(string) bool) { File.allAttributeNames(yield) }

func (b *Block) allAttributeNames(yield func(string) bool) bool {
	for name := range b.AttributeNames {
		if !yield(name) {
			return false
		}
	}
	for _, nested := range b.Blocks {
		if !nested.allAttributeNames(yield) {
			return false
		}
	}
	return true
}

// IsAttribute reports whether some block takes an attribute.
func IsAttribute(name string) bool {
	for known := range AttributeNames {
		if known == name {
			return true
		}
	}
	return false
}

// IsWildcard reports whether a permission's name in a policy stands for several permissions.
func IsWildcard(name string) bool { return strings.Contains(name, "*") }
