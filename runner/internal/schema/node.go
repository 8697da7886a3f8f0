package schema

// A node is one schema, with the keywords that are used here.
type node struct {
	Schema           string           `json:"$schema,omitempty"`
	Reference        string           `json:"$ref,omitempty"`
	Title            string           `json:"title,omitempty"`
	Description      string           `json:"description,omitempty"`
	Type             []string         `json:"type,omitempty"`
	Enum             []string         `json:"enum,omitempty"`
	Pattern          string           `json:"pattern,omitempty"`
	Examples         []string         `json:"examples,omitempty"`
	Minimum          *float64         `json:"minimum,omitempty"`
	ExclusiveMinimum *float64         `json:"exclusiveMinimum,omitempty"`
	Maximum          *float64         `json:"maximum,omitempty"`
	Items            *node            `json:"items,omitempty"`
	Required         []string         `json:"required,omitempty"`
	MinProperties    int              `json:"minProperties,omitempty"`
	MaxProperties    int              `json:"maxProperties,omitempty"`
	Properties       map[string]*node `json:"properties,omitempty"`
	Additional       additional       `json:"additionalProperties,omitempty"`
	AnyOf            []*node          `json:"anyOf,omitempty"`
	AllOf            []*node          `json:"allOf,omitempty"`
	If               *node            `json:"if,omitempty"`
	Then             *node            `json:"then,omitempty"`
	Else             *node            `json:"else,omitempty"`
	Definitions      map[string]*node `json:"definitions,omitempty"`
}

// An additional is what the other keys of a mapping may hold.
type additional interface{ isSchema() }

func (*node) isSchema() {}

// A verdict is the schema true, which takes any value, or false, which takes none.
type verdict bool

func (verdict) isSchema() {}

const nothing = verdict(false)

var (
	// scalar is what YAML makes of text, as it takes 011 for a number.
	scalar        = []string{"string", "number", "boolean"}
	mappingOrNull = []string{"object", "null"}
)

func reference(name string) *node { return &node{Reference: "#/definitions/" + name} }

func having(key string) *node { return &node{Required: []string{key}} }

func text(description string) *node {
	return &node{Type: append([]string{"null"}, scalar...), Description: description}
}

func describe(n *node, description string) *node {
	n.Description = description
	return n
}
