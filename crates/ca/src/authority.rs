//! The authority, and the certificate that it gives the proxy.

use jiff::{SignedDuration, Timestamp, tz::TimeZone};
use rcgen::{
    BasicConstraints, CertificateParams, CidrSubnet, DistinguishedName, DnType,
    ExtendedKeyUsagePurpose, GeneralSubtree, IsCa, Issuer, KeyIdMethod, KeyUsagePurpose,
    NameConstraints, SerialNumber, date_time_ymd,
};
use secrecy::SecretString;

use crate::{Certificate, Error, key::Key};

/// The authority's years do not come from the clock: one that is made while the clock is wrong
/// would otherwise have to be replaced on every device.
const FIRST_YEAR: i32 = 2020;
const LAST_YEAR: i32 = 2099;

const DAY: i64 = 24;
/// Below the 398 days that the strictest clients allow.
const LIFETIME: SignedDuration = SignedDuration::from_hours(365 * DAY);
const RENEWED_WITH: SignedDuration = SignedDuration::from_hours(120 * DAY);
/// For devices whose clocks are behind.
const BACKDATED_BY: SignedDuration = SignedDuration::from_hours(2 * DAY);

/// X.509's limit.
const MAX_COMMON_NAME: usize = 64;

/// A root certificate with its key.
pub struct Authority {
    name: String,
    certificate: Certificate,
    key: Key,
}

/// A server's certificate with its key.
pub struct Leaf {
    pub(crate) certificate: Certificate,
    key: Key,
}

impl Authority {
    /// Makes a new authority for the host `name`, which is a DNS name in lower case.
    pub fn generate(name: &str) -> Result<Self, Error> {
        let key = Key::generate()?;
        // The tag tells this one from that of an earlier installation, which a device may still have.
        let tag: String = hex::encode(key.id()).chars().take(6).collect();
        let mut params = params(&format!("Bloud {tag} for {name}"), &key);
        params.not_before = date_time_ymd(FIRST_YEAR, 1, 1);
        params.not_after = date_time_ymd(LAST_YEAR, 12, 31);
        params.is_ca = IsCa::Ca(BasicConstraints::Constrained(0));
        params.key_usages = vec![KeyUsagePurpose::KeyCertSign, KeyUsagePurpose::CrlSign];
        params.name_constraints = Some(NameConstraints {
            permitted_subtrees: vec![GeneralSubtree::DnsName(name.to_owned())],
            // A kind of name that is not mentioned would be free.
            excluded_subtrees: vec![
                GeneralSubtree::IpAddress(CidrSubnet::from_v4_prefix([0; 4], 0)),
                GeneralSubtree::IpAddress(CidrSubnet::from_v6_prefix([0; 16], 0)),
            ],
        });
        let certificate = Certificate::from_der(params.self_signed(&key).map_err(unsigned)?.der())?;
        Ok(Self { name: name.to_owned(), certificate, key })
    }

    /// Reads what [`to_pem`](Self::to_pem) wrote, and checks that it is whole and is for `name`.
    pub fn from_pem(name: &str, text: &str) -> Result<Self, Error> {
        let (certificate, key) = (Certificate::from_pem(text)?, Key::from_pem(text)?);
        if !certificate.is_of(&key) || !certificate.is_signed_by(&key) {
            return Err(Error("its certificate does not match its key".to_owned()));
        }
        if certificate.permitted_names() != [name] {
            return Err(Error(format!("it is not an authority for {name}")));
        }
        Ok(Self { name: name.to_owned(), certificate, key })
    }

    /// The certificate and the key.
    pub fn to_pem(&self) -> Result<SecretString, Error> {
        to_pem(&self.certificate, &self.key)
    }

    /// What devices are asked to trust.
    pub fn certificate(&self) -> &Certificate {
        &self.certificate
    }

    /// Issues a certificate for the host's name and those directly below it.
    pub fn issue(&self, now: Timestamp) -> Result<Leaf, Error> {
        self.issue_for(self.leaf_names(), now)
    }

    /// Reads a leaf of this authority, unless it is damaged or due to be replaced.
    pub fn keep(&self, text: &str, now: Timestamp) -> Option<Leaf> {
        let (certificate, key) = (Certificate::from_pem(text).ok()?, Key::from_pem(text).ok()?);
        let is_good = certificate.is_of(&key)
            && certificate.is_signed_by(&self.key)
            && certificate.names() == self.leaf_names()
            && certificate.valid_from() <= now
            && certificate.valid_until().duration_since(now) > RENEWED_WITH;
        is_good.then_some(Leaf { certificate, key })
    }

    fn leaf_names(&self) -> Vec<String> {
        // No client honours a wildcard right below a top-level name.
        let below = self.name.contains('.').then(|| format!("*.{}", self.name));
        std::iter::once(self.name.clone()).chain(below).collect()
    }

    pub(crate) fn issue_for(&self, names: Vec<String>, now: Timestamp) -> Result<Leaf, Error> {
        let key = Key::generate()?;
        let midnight = |time: Timestamp| {
            let date = time.to_zoned(TimeZone::UTC).date();
            date_time_ymd(
                date.year().into(),
                date.month().unsigned_abs(),
                date.day().unsigned_abs(),
            )
        };
        // X.509 readers know no time before 1970, which is where a clock without a battery starts.
        let start = (now - BACKDATED_BY).max(Timestamp::UNIX_EPOCH);
        let mut leaf = params("Bloud server", &key);
        leaf.subject_alt_names = CertificateParams::new(names).map_err(unsigned)?.subject_alt_names;
        leaf.not_before = midnight(start);
        leaf.not_after = midnight(start + LIFETIME);
        leaf.is_ca = IsCa::ExplicitNoCa;
        leaf.key_usages = vec![KeyUsagePurpose::DigitalSignature];
        leaf.use_authority_key_identifier_extension = true;

        let issuer = Issuer::new(params(&self.certificate.title(), &self.key), &self.key);
        let signed = leaf.signed_by(&key, &issuer).map_err(unsigned)?;
        Ok(Leaf { certificate: Certificate::from_der(signed.der())?, key })
    }
}

impl Leaf {
    /// The certificate and the key.
    pub fn to_pem(&self) -> Result<SecretString, Error> {
        to_pem(&self.certificate, &self.key)
    }
}

/// What the authority's certificate and a leaf have in common.
fn params(title: &str, key: &Key) -> CertificateParams {
    let mut subject = DistinguishedName::new();
    subject.push(DnType::OrganizationName, "Bloud");
    subject.push(DnType::CommonName, title.chars().take(MAX_COMMON_NAME).collect::<String>());
    let mut params = CertificateParams::default();
    params.distinguished_name = subject;
    // Every certificate has a new key, so this is random. With a sign it stays within 20 bytes.
    params.serial_number =
        Some(SerialNumber::from(key.id().into_iter().take(16).collect::<Vec<_>>()));
    params.key_identifier_method = KeyIdMethod::PreSpecified(key.id());
    params.extended_key_usages = vec![ExtendedKeyUsagePurpose::ServerAuth];
    params
}

fn to_pem(certificate: &Certificate, key: &Key) -> Result<SecretString, Error> {
    Ok(format!("{}{}", certificate.pem(), key.to_pem()?).into())
}

fn unsigned(error: rcgen::Error) -> Error {
    Error::of("cannot make a certificate", error)
}
