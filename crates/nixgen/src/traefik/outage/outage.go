// Package outage is a Traefik plugin that answers visitors while Bloud's agent is down.
//
// Traefik interprets this file. An interpreted wrapper around a response would slow every write
// and hide the methods that streams and WebSockets need, so an app's response is never wrapped.
package outage

import (
	"context"
	"fmt"
	"net/http"
	"net/http/httptest"
)

// visitorKey names the visitor's own ResponseWriter in a request's context.
const visitorKey = "bloud/outage.visitor"

// Config chooses one of the plugin's three middlewares.
type Config struct {
	Role string
}

// CreateConfig is called by Traefik.
func CreateConfig() *Config {
	return &Config{}
}

// New is called by Traefik.
func New(_ context.Context, next http.Handler, config *Config, _ string) (http.Handler, error) {
	switch config.Role {
	case "page":
		return http.HandlerFunc(servePage), nil
	case "before":
		return beforeAuth(next), nil
	case "after":
		return afterAuth(next), nil
	}
	return nil, fmt.Errorf("unknown role %q", config.Role)
}

func servePage(rw http.ResponseWriter, _ *http.Request) {
	rw.Header().Set("Content-Type", "text/html; charset=utf-8")
	rw.Header().Set("Cache-Control", "no-store")
	rw.WriteHeader(http.StatusBadGateway)
	rw.Write([]byte(page))
}

// beforeAuth has forward-auth write to a recorder, so that its answer can be told from the app's.
func beforeAuth(next http.Handler) http.Handler {
	return http.HandlerFunc(func(rw http.ResponseWriter, req *http.Request) {
		answer := httptest.NewRecorder()
		next.ServeHTTP(answer, req.WithContext(context.WithValue(req.Context(), visitorKey, rw)))
		// Forward-auth writes nothing when it lets a request pass, and the app has answered by now.
		if answer.Code == http.StatusOK {
			return
		}
		// The agent's own errors have a body.
		if answer.Code == http.StatusInternalServerError && answer.Body.Len() == 0 {
			servePage(rw, req)
			return
		}
		for name, values := range answer.Header() {
			rw.Header()[name] = values
		}
		rw.WriteHeader(answer.Code)
		rw.Write(answer.Body.Bytes())
	})
}

// afterAuth hands the visitor's own ResponseWriter to the app.
func afterAuth(next http.Handler) http.Handler {
	return http.HandlerFunc(func(_ http.ResponseWriter, req *http.Request) {
		// Go's proxy panics to end a response that was cut short, and the interpreter logs each
		// panic as an error. It is no news that a visitor has left.
		defer func() {
			if req.Context().Err() != nil {
				recover()
			}
		}()
		next.ServeHTTP(req.Context().Value(visitorKey).(http.ResponseWriter), req)
	})
}
