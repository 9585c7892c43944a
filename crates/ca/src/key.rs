//! P-256 keys. rcgen only lays certificates out; the mathematics is that of the crates which
//! sign-in already uses, so the binary has one crypto back end.

use p256::{
    ecdsa::{DerSignature, SigningKey, signature::Signer},
    elliptic_curve::Generate,
    pkcs8::{DecodePrivateKey, EncodePrivateKey, LineEnding},
};
use sha2::{Digest, Sha256};

use crate::{Error, pem_block};

pub(crate) struct Key {
    secret: SigningKey,
    /// The uncompressed point.
    public: Vec<u8>,
}

impl Key {
    pub(crate) fn generate() -> Result<Self, Error> {
        let secret = SigningKey::try_generate();
        Ok(secret.map_err(|error| Error::of("no random numbers", error))?.into())
    }

    pub(crate) fn from_pem(text: &str) -> Result<Self, Error> {
        let secret = SigningKey::from_pkcs8_pem(pem_block(text, "PRIVATE KEY")?);
        Ok(secret.map_err(|error| Error::of("its key cannot be read", error))?.into())
    }

    pub(crate) fn to_pem(&self) -> Result<String, Error> {
        let text = self.secret.to_pkcs8_pem(LineEnding::LF);
        Ok(text.map_err(|error| Error::of("cannot encode a key", error))?.to_string())
    }

    /// The key's identifier, by the first method of RFC 7093.
    pub(crate) fn id(&self) -> Vec<u8> {
        Sha256::digest(&self.public).into_iter().take(20).collect()
    }

    pub(crate) fn verifying_key(&self) -> &p256::ecdsa::VerifyingKey {
        self.secret.verifying_key()
    }
}

impl From<SigningKey> for Key {
    fn from(secret: SigningKey) -> Self {
        let public = secret.verifying_key().to_sec1_point(false).as_bytes().to_vec();
        Self { secret, public }
    }
}

impl rcgen::PublicKeyData for Key {
    fn der_bytes(&self) -> &[u8] {
        &self.public
    }

    fn algorithm(&self) -> &'static rcgen::SignatureAlgorithm {
        &rcgen::PKCS_ECDSA_P256_SHA256
    }
}

impl rcgen::SigningKey for Key {
    fn sign(&self, message: &[u8]) -> Result<Vec<u8>, rcgen::Error> {
        let signature: DerSignature =
            self.secret.try_sign(message).map_err(|_| rcgen::Error::RemoteKeyError)?;
        Ok(signature.as_bytes().to_vec())
    }
}
