package db

import (
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// harmless names the writes to what the session check reads that can change no answer which let someone in.
var harmless = map[string]string{
	"LockAdmins LockApp LockClient LockUser":                     "they change no value",
	"AddUser AddGroup AddSession AddToken AddFactor":             "the row is new, and nothing refers to it",
	"ActivateUser VerifySignup ReplaceSignup DeleteSignups":      "they are for those who were never let in",
	"Publish Unstage DeleteStaged":                               "so are an import's rows",
	"TouchSessions TouchGrant":                                   "use only lengthens a life",
	"ReplacePassword SetAdmin ReplaceAppSecret SetGroupDeclared": "forward auth reads none of these",
	"LockLDAPUser":     "it changes no value",
	"AddLDAPGroup":     "the group is new, or stays as it is",
	"CreateGroup":      "the group is new, and has no member",
	"MakePasskeyOffer": "no app is told of it",
	"RecordSignIn":     "no app is told that time",
	"SetLanguage":      "no app is told the language",
	"RevokeLinksBy":    "the right to enrol opens no app",
	"UseToken DeleteOfflineGrants DeleteGrantsSentTo Disconnect": "they are for codes and OIDC tokens, which are never remembered",
	"KeepUsedToken": "it is for OIDC's codes too",
	"DetachGrant":   "it changes a grant that is new, and drops only OIDC's",
	"RevokeSession": "it calls DeleteSession, and the rest is OIDC's",
	"DeleteEnrolments AdvanceFactor TouchFactor RenameFactor MoveFactor": "the account has a confirmed factor as before, or none",
	"SetDefaultFactor SaveCredential UpdateCredential":                   "likewise",
	"Sweep":                         "what it deletes has expired",
	"saveAppGroups revokeForbidden": "their callers name the subject",
}

// A write that forgot its subject would leave a revoked person let in for minutes.
func TestEveryWriteThatCanAlterAccessNamesItsSubject(t *testing.T) {
	writes := regexp.MustCompile(`(UPDATE|DELETE FROM|INSERT INTO) (users|user_groups|memberships|factors|sessions|apps|app_groups|grants|tokens)\b`)
	excused := map[string]bool{}
	for names := range harmless {
		for name := range strings.FieldsSeq(names) {
			excused[name] = true
		}
	}
	files, _ := filepath.Glob("*.go")
	for _, file := range files {
		if strings.HasSuffix(file, "_test.go") {
			continue
		}
		source, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		parsed, err := parser.ParseFile(token.NewFileSet(), file, source, 0)
		if err != nil {
			t.Fatal(err)
		}
		for _, decl := range parsed.Decls {
			text, name := string(source[decl.Pos()-1:decl.End()-1]), "a constant"
			if fn, ok := decl.(*ast.FuncDecl); ok {
				name = fn.Name.Name
			}
			if !writes.MatchString(text) || strings.Contains(text, ".affecting(") {
				continue
			}
			if !excused[name] {
				t.Errorf("%s in %s writes what the session check reads; use affecting, or list it as harmless", name, file)
			}
			delete(excused, name)
		}
	}
	if len(excused) > 0 {
		t.Errorf("these need no excuse: %v", excused)
	}
}
