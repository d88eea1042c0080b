package delivery

import (
	"cmp"
	"fmt"
	"net/http"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"latchkey/internal/kit/config"
	"latchkey/test/smtptest"
)

const (
	clientSecret = "client~secret/of+the=app"
	accessToken  = "an-access-token-of-some-length"
)

// oauthMailer returns a mailer for a server that takes accessToken, with tokens from the given endpoint.
func oauthMailer(t *testing.T, endpoint http.HandlerFunc) (*SMTP, *smtptest.Server) {
	t.Helper()
	server := smtptest.Start(t, smtptest.Options{TLS: "starttls", User: "login@example.com", Password: accessToken, Mechanisms: []string{"LOGIN", "XOAUTH2"}})
	cfg, err := config.Parse(append(server.Environ(), "LATCHKEY_SMTP_PASSWORD=", "LATCHKEY_SMTP_OAUTH_TOKEN_URL="+smsGateway(t, endpoint)+"/token",
		"LATCHKEY_SMTP_OAUTH_CLIENT_ID=app", "LATCHKEY_SMTP_OAUTH_CLIENT_SECRET="+clientSecret))
	if err != nil {
		t.Fatal(err)
	}
	return NewSMTP(cfg.SMTP, "login.example.com"), server
}

// tokenEndpoint takes the request that Microsoft documents. Its first token is first, if that is set.
func tokenEndpoint(issued *atomic.Int32, first string, seconds int) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		if f := r.PostFormValue; f("grant_type") != "client_credentials" || f("client_id") != "app" || f("client_secret") != clientSecret ||
			f("scope") != "https://outlook.office365.com/.default" {
			w.WriteHeader(http.StatusBadRequest)
			return
		}
		token := accessToken
		if issued.Add(1) == 1 {
			token = cmp.Or(first, token)
		}
		w.Header().Set("Content-Type", "application/json")
		fmt.Fprintf(w, `{"token_type":"Bearer","expires_in":%d,"access_token":%q}`, seconds, token)
	}
}

func TestOneOAuthTokenServesEveryMessageUntilItIsAboutToExpire(t *testing.T) {
	for seconds, want := range map[int]int32{3599: 1, 1: 4} {
		var issued atomic.Int32
		mailer, server := oauthMailer(t, tokenEndpoint(&issued, "", seconds))
		var senders sync.WaitGroup
		for range 4 {
			senders.Go(func() {
				if err := sendSample(t, mailer); err != nil {
					t.Error(err)
				}
			})
		}
		senders.Wait()
		if len(server.Unread()) != 4 || issued.Load() != want {
			t.Errorf("tokens of %d s: %d messages took %d tokens", seconds, len(server.Unread()), issued.Load())
		}
	}
}

func TestARefusedOAuthTokenIsReplaced(t *testing.T) {
	mailer, _ := oauthMailer(t, tokenEndpoint(new(atomic.Int32), "token-without-the-permission", 3599))
	wantRetryable(t, sendSample(t, mailer), "refused the OAuth token")
	mustSendMail(t, mailer, sampleMail())
}

func TestTokenEndpointsRefusalIsNamedWithoutTheSecret(t *testing.T) {
	for hint, answer := range map[string]func(w http.ResponseWriter, r *http.Request){
		"401 Unauthorized invalid_client The secret has expired": func(w http.ResponseWriter, _ *http.Request) {
			w.WriteHeader(http.StatusUnauthorized)
			fmt.Fprint(w, `{"error":"invalid_client","error_description":"The secret has\r\nexpired"}`)
		},
		"repeats a secret": func(w http.ResponseWriter, r *http.Request) {
			fmt.Fprintf(w, `{"error":"invalid_client","error_description":%q}`, r.PostFormValue("client_secret"))
		},
		"502": func(w http.ResponseWriter, r *http.Request) {
			w.WriteHeader(http.StatusBadGateway)
			fmt.Fprint(w, r.PostFormValue("client_secret"))
		},
		"307": func(w http.ResponseWriter, r *http.Request) {
			http.Redirect(w, r, "/moved", http.StatusTemporaryRedirect)
		},
		"access_token": func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, `{}`) },
	} {
		mailer, _ := oauthMailer(t, func(w http.ResponseWriter, r *http.Request) {
			w.Header().Set("Content-Type", "application/json")
			answer(w, r)
		})
		err := sendSample(t, mailer)
		wantRetryable(t, err, hint)
		if strings.Contains(fmt.Sprint(err), "client~secret") {
			t.Errorf("the secret is in %v", err)
		}
	}
}

func TestAClientSecretIsNeverSentInTheClear(t *testing.T) {
	for raw, want := range map[string]bool{
		"https://login.example.com/token": true, "http://localhost/token": true, "http://[::1]/token": true,
		"http://login.example.com/token": false, "http://localhost.example.com/token": false, "login.example.com/token": false,
	} {
		_, err := config.Parse([]string{
			"LATCHKEY_SMTP_HOST=mail.example.com", "LATCHKEY_MAIL_FROM=a@example.com", "LATCHKEY_SMTP_USER=a",
			"LATCHKEY_SMTP_OAUTH_TOKEN_URL=" + raw, "LATCHKEY_SMTP_OAUTH_CLIENT_ID=app", "LATCHKEY_SMTP_OAUTH_CLIENT_SECRET=" + clientSecret,
		})
		if (err == nil) != want {
			t.Errorf("%s: want %v; %v", raw, want, err)
		}
	}
}

func TestAServerThatRepeatsTheSignInDoesNotGetItLogged(t *testing.T) {
	const password = "a password of some length"
	conn, outcome := scriptedServerFor(t.Context(), t, config.SMTP{User: "login", Password: password})
	converse(t, conn, "220 ready")
	_ = conn.PrintfLine("250-hello\r\n250 AUTH PLAIN")
	command, err := conn.ReadLine()
	if err != nil {
		t.Fatal(err)
	}
	converse(t, conn, "500 unknown command "+command)
	conn.Close()
	err = <-outcome
	wantRetryable(t, err, "sign-in failed")
	if strings.Contains(fmt.Sprint(err), strings.TrimPrefix(command, "AUTH PLAIN ")) {
		t.Errorf("the password is in %v", err)
	}
}

func TestOnlyTheFirstMiBOfATokenEndpointsAnswerIsRead(t *testing.T) {
	for padding, fits := range map[int]bool{1<<20 - 100: true, 1 << 20: false} {
		mailer, _ := oauthMailer(t, func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("Content-Type", "application/json")
			fmt.Fprintf(w, `{%s"access_token":%q}`, strings.Repeat(" ", padding), accessToken)
		})
		if err := sendSample(t, mailer); (err == nil) != fits {
			t.Errorf("after %d spaces: %v", padding, err)
		}
	}
}
