//! The forms that ask who someone is.

use bloud_identity::accounts::User;
use maud::html;
use secrecy::{ExposeSecret, SecretString};

use crate::{
    html::{Page, code_field, hidden, password_field, username_field},
    input::LocalPath,
};

pub(crate) fn login(username: &str, next: &LocalPath) -> Page {
    let body = html! {
        p { "One account opens all your apps." }
        form method="post" action="/auth/login" {
            (hidden("next", next.as_str()))
            (username_field(username))
            (password_field())
            button type="submit" { "Sign in" }
        }
    };
    Page::new("Sign in", body)
}

pub(crate) fn second_factor(ticket: &SecretString, next: &LocalPath) -> Page {
    let body = html! {
        p { "Type the code from your authenticator app, or a recovery code." }
        form method="post" action="/auth/second-factor" {
            (hidden("ticket", ticket.expose_secret()))
            (hidden("next", next.as_str()))
            (code_field())
            button type="submit" { "Sign in" }
        }
    };
    Page::new("One more step", body)
}

pub(crate) fn confirm(user: &User, next: &LocalPath) -> Page {
    let body = html! {
        p { "Type the password of " strong { (user.username) } " again. It holds for five minutes." }
        form method="post" action="/auth/confirm" {
            (hidden("next", next.as_str()))
            (password_field())
            button type="submit" { "Confirm" }
        }
    };
    Page::new("Confirm that it is you", body)
}
