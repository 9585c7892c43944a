//! Commands for accounts. The socket is trusted, so they work when nobody can sign in.

use anyhow::{Context, Result};
use bloud_api::{Link, UserListing, UserView};
use clap::Subcommand;
use reqwest::Method;
use serde_json::json;

use super::Client;
use crate::{
    arguments::{Consent, Format},
    output::{self, list, say, table, word},
    prompt::{confirm, new_password},
};

#[derive(Subcommand)]
pub(crate) enum Users {
    /// List the accounts
    List(Format),
    /// Make an account, with a password from a prompt or standard input
    Add {
        username: String,
        /// Make them an admin, as the first account always is
        #[arg(long)]
        admin: bool,
        /// Put them in a group
        #[arg(long = "group", value_name = "GROUP")]
        groups: Vec<String>,
        /// Their email address
        #[arg(long)]
        email: Option<String>,
    },
    /// Set a password from a prompt or standard input, and sign its owner out
    ResetPassword {
        username: String,
        /// Also turn their second factor off
        #[arg(long)]
        remove_second_factor: bool,
    },
    /// Delete an account
    Remove {
        username: String,
        #[command(flatten)]
        consent: Consent,
    },
}

impl Client {
    pub(crate) async fn setup_link(&self) -> Result<()> {
        say!("{}", self.get::<Link>("/api/setup/link").await?.url);
        Ok(())
    }

    pub(crate) async fn users(&self, command: Users) -> Result<()> {
        match command {
            Users::List(format) => self.list_users(format).await?,
            Users::Add { username, admin, groups, email } => {
                let role = if admin { "admin" } else { "member" };
                let new = json!({
                    "username": username, "password": new_password()?,
                    "role": role, "groups": groups, "email": email,
                });
                let user: UserView = self.post("/api/users", &new).await?;
                say!("Added {} as {}.", user.username, word(user.role));
            }
            Users::ResetPassword { username, remove_second_factor } => {
                let path = self.path_of(&username).await?;
                let request = self.request(Method::PUT, &format!("{path}/password"));
                self.send(request.json(&json!({ "password": new_password()? }))).await?;
                if remove_second_factor {
                    self.send(self.request(Method::DELETE, &format!("{path}/totp"))).await?;
                }
                say!("Set the password of {username}, and ended their sessions and API tokens.");
            }
            Users::Remove { username, consent } => {
                let path = self.path_of(&username).await?;
                confirm(&format!("Delete the account of {username}?"), consent)?;
                self.send(self.request(Method::DELETE, &path)).await?;
                say!("Removed {username}.");
            }
        }
        Ok(())
    }

    async fn list_users(&self, format: Format) -> Result<()> {
        let listing: UserListing = self.get("/api/users").await?;
        if format.json {
            return output::json(&listing);
        }
        let rows = listing.users.into_iter().map(|user| {
            let second_factor = if user.has_totp { "on" } else { "off" }.to_owned();
            [user.username, word(user.role), second_factor, list(user.groups)]
        });
        table(["USER", "ROLE", "SECOND FACTOR", "GROUPS"], rows);
        Ok(())
    }

    async fn path_of(&self, username: &str) -> Result<String> {
        let UserListing { users, .. } = self.get("/api/users").await?;
        let user = users.iter().find(|user| user.username.eq_ignore_ascii_case(username));
        let user = user.with_context(|| format!("there is no user {username}"))?;
        Ok(format!("/api/users/{}", user.id))
    }
}
