//! The second factor: codes from an authenticator app, and recovery codes for when it is lost.

use anyhow::{Context, anyhow};
use secrecy::{ExposeSecret, SecretString};
use totp_rs::{Builder, Secret, Totp};

use super::{Accounts, Actor, Error, Result, User, secret};

const RECOVERY_CODES: usize = 10;

/// A key for an authenticator app. It is stored only once a code from it has been typed.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Enrolment {
    /// The key, in base 32.
    pub secret: SecretString,
    /// The `otpauth:` URI that holds it.
    pub uri: SecretString,
}

impl Enrolment {
    /// A new key for `user`.
    pub fn new(user: &User) -> Result<Self> {
        Self::with_secret(user, Secret::new_stack(secret::bytes()?).to_base32().into())
    }

    /// The enrolment with a key that was handed out before.
    pub(crate) fn with_secret(user: &User, secret: SecretString) -> Result<Self> {
        let uri = generator(user, &secret)?.to_url();
        let uri = uri.map_err(|error| anyhow!("cannot write an otpauth URI: {error}"))?;
        Ok(Self { secret, uri: uri.into() })
    }
}

impl Accounts {
    /// Turns the second factor on, given a code from its key. Returns new recovery codes.
    pub async fn enable_totp(
        &self,
        actor: &Actor,
        user: &User,
        key: &SecretString,
        code: &str,
    ) -> Result<Vec<SecretString>> {
        let wrong = || Error::Invalid("the code is wrong; check the device's clock".to_owned());
        let step = self.step_of(user, key, &plain(code))?.ok_or_else(wrong)?;
        let codes = (0..RECOVERY_CODES).map(|_| recovery_code()).collect::<Result<Vec<_>>>()?;
        let hashes: Vec<_> = codes.iter().map(|code| secret::hash(&plain(code))).collect();
        self.store.set_totp(user.id, Some(key), &hashes).await?;
        self.store.spend_totp_step(user.id, step).await?;
        self.record(actor, "second-factor-added", &user.username).await;
        Ok(codes.into_iter().map(Into::into).collect())
    }

    /// Turns someone's second factor off.
    pub async fn disable_totp(&self, actor: &Actor, id: i64) -> Result<()> {
        let user = self.user(id).await?;
        self.store.set_totp(id, None, &[]).await?;
        self.record(actor, "second-factor-removed", &user.username).await;
        Ok(())
    }

    /// Whether a code of either kind is right. It is never right again.
    pub(super) async fn spend_code(&self, actor: &Actor, user: &User, code: &str) -> Result<bool> {
        let (key, code) = (user.totp_secret.as_ref().context("no second factor")?, plain(code));
        if let Some(step) = self.step_of(user, key, &code)?
            && self.store.spend_totp_step(user.id, step).await?
        {
            return Ok(true);
        }
        let is_right = self.store.spend_recovery_code(user.id, &secret::hash(&code)).await?;
        let action = if is_right { "recovery-code-used" } else { "code-refused" };
        self.record(actor, action, &user.username).await;
        Ok(is_right)
    }

    /// The time step that a code is for, if it is the present one or next to it.
    fn step_of(&self, user: &User, key: &SecretString, code: &str) -> Result<Option<i64>> {
        let step = generator(user, key)?.check(code, self.now().as_second().unsigned_abs());
        Ok(step.map(u64::cast_signed))
    }
}

/// Six digits from SHA-1 every 30 seconds, which is what every authenticator app does.
fn generator(user: &User, key: &SecretString) -> Result<Totp> {
    let invalid = || Error::Invalid("the key is not at least 128 bits in base 32".to_owned());
    let key = Secret::try_from_base32(key.expose_secret()).map_err(|_| invalid())?;
    let builder = Builder::new().with_secret(key).with_skew(1).with_issuer(Some("Bloud"));
    builder.with_account_name(user.username.as_str()).build().map_err(|_| invalid())
}

/// 80 bits, in four groups.
fn recovery_code() -> Result<String> {
    let digits: Vec<_> = hex::encode(secret::bytes::<10>()?).chars().collect();
    Ok(digits.chunks(5).map(String::from_iter).collect::<Vec<_>>().join("-"))
}

/// A code without the spaces and dashes that make it readable.
fn plain(code: &str) -> String {
    code.chars().filter(char::is_ascii_alphanumeric).collect::<String>().to_ascii_lowercase()
}
