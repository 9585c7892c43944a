//! What can be read from a certificate, whoever issued it.

use jiff::Timestamp;
use p256::ecdsa::{DerSignature, signature::Verifier};
use sha2::{Digest, Sha256};
use x509_cert::{
    der::{Decode, DecodePem, Encode, EncodePem, pem::LineEnding},
    ext::pkix::{NameConstraints, SubjectAltName, name::GeneralName},
    time::Time,
};

use crate::{Error, key::Key, pem_block};

/// An X.509 certificate.
#[derive(Debug, Clone)]
pub struct Certificate {
    parsed: x509_cert::Certificate,
    der: Vec<u8>,
    pem: String,
}

impl Certificate {
    /// Reads the first certificate of a PEM file.
    pub fn from_pem(text: &str) -> Result<Self, Error> {
        Self::new(x509_cert::Certificate::from_pem(pem_block(text, "CERTIFICATE")?))
    }

    pub(crate) fn from_der(der: &[u8]) -> Result<Self, Error> {
        Self::new(x509_cert::Certificate::from_der(der))
    }

    fn new(parsed: x509_cert::der::Result<x509_cert::Certificate>) -> Result<Self, Error> {
        let encode = |parsed: x509_cert::Certificate| {
            Ok(Self { der: parsed.to_der()?, pem: parsed.to_pem(LineEnding::LF)?, parsed })
        };
        parsed.and_then(encode).map_err(|error| Error::of("its certificate cannot be read", error))
    }

    /// The binary form.
    pub fn der(&self) -> &[u8] {
        &self.der
    }

    /// The text form.
    pub fn pem(&self) -> &str {
        &self.pem
    }

    /// The SHA-256 fingerprint, as `AB:CD:...`.
    pub fn fingerprint(&self) -> String {
        let pairs = Sha256::digest(&self.der).into_iter().map(|byte| hex::encode_upper([byte]));
        pairs.collect::<Vec<_>>().join(":")
    }

    /// The common name, under which devices list it.
    pub fn title(&self) -> String {
        let name = self.parsed.tbs_certificate().subject().common_name();
        name.ok().flatten().map(|name| name.value().into_owned()).unwrap_or_default()
    }

    /// When it begins to hold.
    pub fn valid_from(&self) -> Timestamp {
        timestamp(self.parsed.tbs_certificate().validity().not_before)
    }

    /// When it ends.
    pub fn valid_until(&self) -> Timestamp {
        timestamp(self.parsed.tbs_certificate().validity().not_after)
    }

    /// The host names that it is for.
    pub fn names(&self) -> Vec<String> {
        let names = self.parsed.tbs_certificate().get_extension::<SubjectAltName>();
        names.ok().flatten().iter().flat_map(|(_, names)| &names.0).filter_map(dns_name).collect()
    }

    /// The names to which an authority is confined.
    pub(crate) fn permitted_names(&self) -> Vec<String> {
        let constraints = self.parsed.tbs_certificate().get_extension::<NameConstraints>();
        let subtrees = constraints.ok().flatten().and_then(|(_, all)| all.permitted_subtrees);
        subtrees.iter().flatten().filter_map(|subtree| dns_name(&subtree.base)).collect()
    }

    pub(crate) fn is_signed_by(&self, key: &Key) -> bool {
        let signature = DerSignature::from_bytes(self.parsed.signature().raw_bytes()).ok();
        let signed = self.parsed.tbs_certificate().to_der().ok().zip(signature);
        signed
            .is_some_and(|(text, signature)| key.verifying_key().verify(&text, &signature).is_ok())
    }

    pub(crate) fn is_of(&self, key: &Key) -> bool {
        let public = &self.parsed.tbs_certificate().subject_public_key_info().subject_public_key;
        public.raw_bytes() == rcgen::PublicKeyData::der_bytes(key)
    }
}

fn dns_name(name: &GeneralName) -> Option<String> {
    match name {
        GeneralName::DnsName(name) => Some(name.to_string()),
        _ => None,
    }
}

fn timestamp(time: Time) -> Timestamp {
    Timestamp::UNIX_EPOCH.checked_add(time.to_unix_duration()).unwrap_or(Timestamp::MAX)
}
