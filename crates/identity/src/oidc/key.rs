//! The key that ID tokens are signed with.

use std::{
    fs,
    path::{Path, PathBuf},
    sync::{Arc, Mutex, PoisonError},
};

use anyhow::{Context, Result};
use bloud_configurator::write_atomically;
use jsonwebtoken::{
    Algorithm, DecodingKey, EncodingKey, Header, Validation,
    jwk::{Jwk, JwkSet, PublicKeyUse, ThumbprintHash},
};
use rsa::pkcs1::EncodeRsaPrivateKey;
use secrecy::zeroize::Zeroizing;
use tokio::{sync::OnceCell, task::spawn_blocking};

use super::claims::{Hint, IdToken};

const BITS: usize = 2048;

/// A key that is read, or made, when it is first needed.
pub(super) struct KeyFile {
    path: PathBuf,
    key: OnceCell<Arc<Key>>,
}

impl KeyFile {
    pub(super) fn new(path: PathBuf) -> Self {
        Self { path, key: OnceCell::new() }
    }

    pub(super) async fn get(&self) -> Result<Arc<Key>> {
        let load = async || {
            let path = self.path.clone();
            let key = spawn_blocking(move || Key::load(&path)).await?;
            key.map(Arc::new)
                .with_context(|| format!("cannot use the signing key {}", self.path.display()))
        };
        self.key.get_or_try_init(load).await.cloned()
    }
}

pub(super) struct Key {
    private: EncodingKey,
    public: Jwk,
}

impl Key {
    fn load(path: &Path) -> Result<Self> {
        ensure(path)?;
        let private = EncodingKey::from_rsa_der(&Zeroizing::new(fs::read(path)?));
        let mut public = Jwk::from_encoding_key(&private, Algorithm::RS256)?;
        public.common.key_id = Some(public.thumbprint(ThumbprintHash::SHA256)?);
        public.common.public_key_use = Some(PublicKeyUse::Signature);
        Ok(Self { private, public })
    }

    pub(super) fn public_set(&self) -> JwkSet {
        JwkSet { keys: vec![self.public.clone()] }
    }

    pub(super) async fn sign(self: Arc<Self>, claims: IdToken) -> Result<String> {
        let mut header = Header::new(Algorithm::RS256);
        header.kid.clone_from(&self.public.common.key_id);
        let signed = spawn_blocking(move || jsonwebtoken::encode(&header, &claims, &self.private));
        signed.await?.context("cannot sign an ID token")
    }

    /// Reads an ID token that this key signed, however long ago and for whichever door.
    pub(super) fn recognise(&self, token: &str) -> Option<Hint> {
        let mut rules = Validation::new(Algorithm::RS256);
        rules.validate_exp = false;
        rules.validate_aud = false;
        let key = DecodingKey::from_jwk(&self.public).ok()?;
        jsonwebtoken::decode(token, &key, &rules).ok().map(|token| token.claims)
    }
}

/// Writes a new key as PKCS #1 DER, unless there is one.
fn ensure(path: &Path) -> Result<()> {
    // A request that was given up on leaves its thread running, which must not replace a key.
    static TURN: Mutex<()> = Mutex::new(());
    let _turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
    if !path.try_exists()? {
        let key = rsa::PrivateKey::new(&mut getrandom::SysRng, BITS)?;
        write_atomically(path, key.to_pkcs1_der()?.as_bytes(), 0o600)?;
    }
    Ok(())
}
