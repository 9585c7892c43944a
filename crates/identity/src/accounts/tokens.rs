//! API tokens, with which a program acts for a person.

use secrecy::SecretString;

use super::{Accounts, Actor, ApiToken, Error, Result, User, fields, secret};

/// Lets people and secret scanners tell what a token is.
const PREFIX: &str = "bloud_";
const MOST: usize = 50;

impl Accounts {
    /// Makes a token, and returns it with its secret, which cannot be shown again.
    pub async fn add_token(
        &self,
        actor: &Actor,
        user: &User,
        name: &str,
    ) -> Result<(ApiToken, SecretString)> {
        let name = fields::name(name)?;
        if self.tokens(user).await?.len() >= MOST {
            return Err(Error::Conflict(format!("you have {MOST} tokens; revoke one first")));
        }
        let token = ApiToken { id: secret::id()?, name, created_at: self.now() };
        let value = format!("{PREFIX}{}", hex::encode(secret::bytes::<32>()?));
        self.store.add_api_token(user.id, &token, &secret::hash(&value)).await?;
        self.record(actor, "token-added", &format!("{} ({})", token.id, token.name)).await;
        Ok((token, value.into()))
    }

    /// Someone's tokens.
    pub async fn tokens(&self, user: &User) -> Result<Vec<ApiToken>> {
        Ok(self.store.api_tokens(user.id).await?)
    }

    /// Revokes one of someone's tokens.
    pub async fn revoke_token(&self, actor: &Actor, user: &User, id: &str) -> Result<()> {
        if !self.store.delete_api_token(user.id, id).await? {
            return Err(Error::NotFound("you have no such token".to_owned()));
        }
        self.revocations.send_replace(());
        self.record(actor, "token-revoked", id).await;
        Ok(())
    }

    /// The person whom a token's secret acts for.
    pub async fn token_owner(&self, value: &str) -> Result<Option<User>> {
        Ok(self.store.api_token_owner(&secret::hash(value)).await?)
    }
}
