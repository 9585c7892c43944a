//! What every page has in common. `maud` escapes whatever is spliced in.

use axum::{
    http::{HeaderMap, header},
    response::{Html, IntoResponse, Response},
};
use maud::{DOCTYPE, Markup, html};

use crate::{error::Error, input::header_text};

/// No scripts at all. `form-action` is left out because browsers apply it to the redirects after a
/// form too, and those lead to apps and providers on other origins.
const POLICY: &str =
    "default-src 'none'; style-src 'self'; img-src 'self'; base-uri 'none'; frame-ancestors 'none'";

/// Whether a request is a browser's, for something to show.
pub(crate) fn is_wanted(headers: &HeaderMap) -> bool {
    header_text(headers, header::ACCEPT).is_some_and(|accepted| accepted.contains("text/html"))
}

pub(crate) struct Page {
    title: String,
    body: Markup,
    /// Shown above the body. It also gives the status.
    error: Option<Error>,
}

impl Page {
    pub(crate) fn new(title: impl Into<String>, body: Markup) -> Self {
        Self { title: title.into(), body, error: None }
    }

    pub(crate) fn of_error(error: &Error) -> Self {
        let title = error.status.canonical_reason().unwrap_or("Error");
        Self::new(title, html! { p { a href="/" target="_top" { "Back to Bloud" } } })
            .failed(error.clone())
    }

    pub(crate) fn failed(self, error: impl Into<Error>) -> Self {
        Self { error: Some(error.into()), ..self }
    }
}

impl IntoResponse for Page {
    fn into_response(self) -> Response {
        let document = html! {
            (DOCTYPE)
            html lang="en" {
                head {
                    meta charset="utf-8";
                    meta name="viewport" content="width=device-width, initial-scale=1";
                    title { (self.title) " · Bloud" }
                    link rel="stylesheet" href="/auth/style.css";
                }
                body {
                    header { a href="/" { "Bloud" } }
                    main {
                        h1 { (self.title) }
                        @if let Some(error) = &self.error { p role="alert" { (error.message) } }
                        (self.body)
                    }
                }
            }
        };
        let headers = [
            (header::CONTENT_SECURITY_POLICY, POLICY),
            (header::X_FRAME_OPTIONS, "DENY"),
            (header::CACHE_CONTROL, "no-store"),
            // Not `no-referrer`, under which a form's `Origin` is `null`.
            (header::REFERRER_POLICY, "same-origin"),
        ];
        let page = (headers, Html(document.into_string()));
        match self.error {
            Some(error) => error.respond(page),
            None => page.into_response(),
        }
    }
}

pub(crate) fn hidden(name: &str, value: &str) -> Markup {
    html! { input type="hidden" name=(name) value=(value); }
}

pub(crate) fn username_field(value: &str) -> Markup {
    html! {
        label {
            "Username"
            input name="username" value=(value) required autocomplete="username"
                autocapitalize="none" spellcheck="false";
        }
    }
}

pub(crate) fn password_field() -> Markup {
    html! {
        label {
            "Password"
            input type="password" name="password" required autocomplete="current-password";
        }
    }
}

pub(crate) fn new_password_field(label: &str) -> Markup {
    html! {
        label {
            (label)
            input type="password" name="password" required minlength="8"
                placeholder="8 characters or more" autocomplete="new-password";
        }
    }
}

pub(crate) fn code_field() -> Markup {
    html! { label { "Code" input name="code" required autocomplete="one-time-code"; } }
}
