//! Packets, as far as they concern one name.

use std::net::Ipv4Addr;

use simple_dns::{
    CLASS, Name, OPCODE, Packet, PacketFlag, QTYPE, Question, RCODE, ResourceRecord, TYPE,
    rdata::{NSEC, NsecTypeBitMap, RData},
};

/// Seconds for which an answer may be kept.
pub(crate) const TTL: u32 = 120;
/// The same for a plain DNS client, which would not hear of a change.
const ONE_SHOT_TTL: u32 = 10;

/// What someone said about the name.
#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Heard {
    /// It has these addresses.
    Answer(Vec<Ipv4Addr>),
    /// They mean to give it these addresses, which are sorted.
    Probe(Vec<Ipv4Addr>),
    /// They ask for it, and will remember these addresses for a good while yet.
    Question { known: Vec<Ipv4Addr>, wants_ipv4_only: bool },
}

pub(crate) fn read(name: &str, bytes: &[u8]) -> Option<Heard> {
    let packet = Packet::parse(bytes).ok()?;
    if packet.opcode() != OPCODE::StandardQuery || packet.rcode() != RCODE::NoError {
        return None;
    }
    if packet.has_flags(PacketFlag::RESPONSE) {
        let records = packet.answers.iter().chain(&packet.additional_records);
        return Some(Heard::Answer(addresses(name, records, 1)));
    }
    let mut questions = packet.questions.iter().filter(|one| is(name, &one.qname)).peekable();
    questions.peek()?;
    if packet.name_servers.iter().any(|record| is(name, &record.name)) {
        return Some(Heard::Probe(addresses(name, packet.name_servers.iter(), 0)));
    }
    Some(Heard::Question {
        known: addresses(name, packet.answers.iter(), TTL / 2),
        wants_ipv4_only: questions.all(|question| question.qtype == QTYPE::TYPE(TYPE::A)),
    })
}

fn is(name: &str, other: &Name<'_>) -> bool {
    let mut labels = other.as_bytes();
    let mut is_next =
        |own: &str| labels.next().is_some_and(|label| label.eq_ignore_ascii_case(own.as_bytes()));
    name.split('.').all(&mut is_next) && labels.next().is_none()
}

fn addresses<'a>(
    name: &str,
    records: impl Iterator<Item = &'a ResourceRecord<'a>>,
    least_ttl: u32,
) -> Vec<Ipv4Addr> {
    let records = records.filter(|record| is(name, &record.name) && record.ttl >= least_ttl);
    let address = |record: &ResourceRecord<'_>| match &record.rdata {
        RData::A(a) => Some(Ipv4Addr::from(a.address)),
        _ => None,
    };
    let mut addresses: Vec<_> = records.filter_map(address).collect();
    addresses.sort_unstable();
    addresses
}

/// The records of the name on one interface.
pub(crate) struct Records {
    pub(crate) name: String,
    pub(crate) addresses: Vec<Ipv4Addr>,
}

impl Records {
    /// Asks whether anyone has the name. Answers are asked for by multicast, because a unicast
    /// one would go to whichever program on this machine has the port.
    pub(crate) fn probe(&self) -> Option<Vec<u8>> {
        let mut packet = Packet::new_query(0);
        packet.questions.push(Question::new(self.name(), QTYPE::ANY, CLASS::IN.into(), false));
        packet.name_servers.extend(self.addresses(TTL));
        packet.build_bytes_vec().ok()
    }

    /// Gives the addresses, and says that there are no others, so that nobody waits for IPv6.
    pub(crate) fn answer(&self) -> Option<Vec<u8>> {
        let mut packet = reply(0);
        packet.answers.extend(self.addresses(TTL).map(|record| record.with_cache_flush(true)));
        let only_a = NsecTypeBitMap { window_block: 0, bitmap: vec![0b0100_0000].into() };
        let nothing_else =
            RData::NSEC(NSEC { next_name: self.name(), type_bit_maps: vec![only_a] });
        let record = ResourceRecord::new(self.name(), CLASS::IN, TTL, nothing_else);
        packet.additional_records.push(record.with_cache_flush(true));
        packet.build_bytes_vec().ok()
    }

    pub(crate) fn goodbye(&self) -> Option<Vec<u8>> {
        let mut packet = reply(0);
        packet.answers.extend(self.addresses(0));
        packet.build_bytes_vec().ok()
    }

    /// Answers a plain DNS client, as a DNS server would.
    pub(crate) fn answer_once(&self, query: &[u8]) -> Option<Vec<u8>> {
        let query = Packet::parse(query).ok()?;
        let mut packet = reply(query.id());
        let question = query.questions.into_iter().find(|one| is(&self.name, &one.qname))?;
        if matches!(question.qtype, QTYPE::ANY | QTYPE::TYPE(TYPE::A)) {
            packet.answers.extend(self.addresses(ONE_SHOT_TTL));
        }
        packet.questions.push(question);
        packet.build_bytes_vec().ok()
    }

    fn name(&self) -> Name<'_> {
        Name::new_unchecked(&self.name)
    }

    fn addresses(&self, ttl: u32) -> impl Iterator<Item = ResourceRecord<'_>> {
        let record = move |address: &Ipv4Addr| {
            ResourceRecord::new(self.name(), CLASS::IN, ttl, RData::A((*address).into()))
        };
        self.addresses.iter().map(record)
    }
}

fn reply<'a>(id: u16) -> Packet<'a> {
    let mut packet = Packet::new_reply(id);
    packet.set_flags(PacketFlag::AUTHORITATIVE_ANSWER);
    packet
}
