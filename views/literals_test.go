package views_test

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// literal is a string in the source of the views, generated code included.
type literal struct {
	file, text string
	// declaration names the variable that holds it, if any.
	declaration string
	// markup means that it is a piece of a template's HTML.
	markup bool
}

func sourceLiterals(t *testing.T) []literal {
	t.Helper()
	top, _ := filepath.Glob("*.go")
	nested, _ := filepath.Glob("*/*.go")
	var literals []literal
	for _, path := range slices.Concat(top, nested) {
		if strings.HasSuffix(path, "_test.go") || filepath.Dir(path) == "locale" {
			continue
		}
		file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.SkipObjectResolution)
		if err != nil {
			t.Fatal(err)
		}
		ast.PreorderStack(file, nil, func(node ast.Node, parents []ast.Node) bool {
			if lit, ok := node.(*ast.BasicLit); ok && lit.Kind == token.STRING {
				text, _ := strconv.Unquote(lit.Value)
				literals = append(literals, literal{path, text, declaredName(parents), calledName(parents[len(parents)-1]) == "templruntime.WriteString"})
			}
			return calledName(node) != "fmt.Errorf"
		})
	}
	return literals
}

func declaredName(parents []ast.Node) string {
	for _, node := range parents {
		if spec, ok := node.(*ast.ValueSpec); ok {
			return spec.Names[0].Name
		}
	}
	return ""
}

func calledName(node ast.Node) string {
	if call, ok := node.(*ast.CallExpr); ok {
		return types.ExprString(call.Fun)
	}
	return ""
}

// These hold product names or a stored value, and methods may hold the plain English of an added strategy.
var mayHoldEnglish = []string{"browsers", "systems", "noFactor", "methods"}

var wording = regexp.MustCompile(`^[A-Z][a-z]+\b|^ [a-z]{2}|[A-Za-z]{2} [a-z]{2}|[a-z]{2} $`)

func (l literal) isWording() bool {
	isAutocomplete := strings.HasSuffix(l.text, " webauthn")
	return wording.MatchString(l.text) && !isAutocomplete && !slices.Contains(mayHoldEnglish, l.declaration)
}

// This finds wording in a page or branch that no sample renders.
func TestTheSourceOfTheViewsHoldsNoWording(t *testing.T) {
	templates := map[string]string{}
	for _, l := range sourceLiterals(t) {
		if l.markup {
			templates[l.file] += l.text
		} else if l.isWording() {
			t.Errorf("%s: move %q to the catalogue", l.file, l.text)
		}
	}
	if len(templates) == 0 {
		t.Error("found no HTML in the generated code")
	}
	for file, source := range templates {
		if found := english(readableText(source)); found != nil {
			t.Errorf("%s: move %q to the catalogue", file, found)
		}
	}
}
