//! What every page has in common. `maud` escapes whatever is spliced in.

use axum::{
    http::{HeaderMap, StatusCode, header},
    response::{AppendHeaders, Html, IntoResponse, Response},
};
use base64::{Engine, prelude::BASE64_STANDARD};
use maud::{DOCTYPE, Markup, PreEscaped, html};
use sha2::{Digest, Sha256};

use crate::{error::Error, input::header_text};

pub(crate) const STYLE: &str = include_str!("style.css");
const ICON: &str = include_str!("icon.svg");

/// No scripts at all. `form-action` is left out because browsers apply it to the redirects after a
/// form too, and those lead to apps and providers on other origins.
const POLICY: &str = "default-src 'none'; img-src data:; base-uri 'none'";

/// Whether a request is a browser's, for something to show.
pub(crate) fn is_wanted(headers: &HeaderMap) -> bool {
    header_text(headers, header::ACCEPT).is_some_and(|accepted| accepted.contains("text/html"))
}

pub(crate) struct Page {
    title: String,
    body: Markup,
    /// Shown above the body. It also gives the status.
    error: Option<Error>,
    /// The dashboard's address.
    home: String,
    /// Whether it only reports an error. The proxy shows such a page in an app's place, so it needs
    /// no file from its origin, and may be framed: it has nothing to be tricked into clicking.
    is_report: bool,
}

impl Page {
    pub(crate) fn new(title: impl Into<String>, body: Markup) -> Self {
        Self { title: title.into(), body, error: None, home: "/".to_owned(), is_report: false }
    }

    pub(crate) fn of_error(error: &Error) -> Self {
        let title = match error.status {
            StatusCode::UNAUTHORIZED | StatusCode::FORBIDDEN => "This is not open to you",
            StatusCode::NOT_FOUND => "There is nothing here",
            _ => "That did not work",
        };
        Self::report(title, html! {}).failed(error.clone())
    }

    pub(crate) fn report(title: &str, body: Markup) -> Self {
        Self { is_report: true, ..Self::new(title, body) }
    }

    pub(crate) fn failed(self, error: impl Into<Error>) -> Self {
        Self { error: Some(error.into()), ..self }
    }

    /// For a page that may be shown on an app's own origin, where `/` is the app.
    pub(crate) fn with_home(self, url: &impl ToString) -> Self {
        Self { home: url.to_string(), ..self }
    }

    fn document(&self) -> Markup {
        let icon = format!("data:image/svg+xml;base64,{}", BASE64_STANDARD.encode(ICON));
        html! {
            (DOCTYPE)
            html lang="en" {
                head {
                    meta charset="utf-8";
                    meta name="viewport" content="width=device-width, initial-scale=1";
                    title { (self.title) " · Bloud" }
                    link rel="icon" href=(icon);
                    @if self.is_report {
                        style { (PreEscaped(STYLE)) }
                    } @else {
                        link rel="stylesheet" href="/auth/style.css";
                    }
                }
                body {
                    header {
                        a href=(self.home) target="_top" {
                            img src=(icon) alt="" width="44" height="44";
                            "Bloud"
                        }
                    }
                    main {
                        h1 { (self.title) }
                        @if let Some(error) = &self.error { p role="alert" { (error.message) } }
                        (self.body)
                        @if self.is_report {
                            p { a href=(self.home) target="_top" { "Back to Bloud" } }
                        }
                    }
                }
            }
        }
    }
}

impl IntoResponse for Page {
    fn into_response(self) -> Response {
        let (policy, framing): (_, &[_]) = if self.is_report {
            let hash = BASE64_STANDARD.encode(Sha256::digest(STYLE));
            // The dashboard is cross-origin isolated, and asks these of whatever it frames.
            let isolation = &[
                ("cross-origin-embedder-policy", "credentialless"),
                ("cross-origin-resource-policy", "same-site"),
            ];
            (format!("{POLICY}; style-src 'sha256-{hash}'"), isolation)
        } else {
            let policy = format!("{POLICY}; style-src 'self'; frame-ancestors 'none'");
            (policy, &[("x-frame-options", "DENY")])
        };
        let headers = [
            (header::CONTENT_SECURITY_POLICY, policy.as_str()),
            (header::CACHE_CONTROL, "no-store"),
            // Not `no-referrer`, under which a form's `Origin` is `null`.
            (header::REFERRER_POLICY, "same-origin"),
        ];
        let framing = AppendHeaders(framing.iter().copied());
        let page = (headers, framing, Html(self.document().into_string()));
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

pub(crate) fn new_password_field() -> Markup {
    html! {
        label {
            "Password"
            input type="password" name="password" required minlength="8"
                placeholder="8 characters or more" autocomplete="new-password";
        }
    }
}

pub(crate) fn code_field() -> Markup {
    html! { label { "Code" input name="code" required autocomplete="one-time-code"; } }
}
