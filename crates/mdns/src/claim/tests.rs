use simple_dns::{CLASS, Name, Packet, Question, TYPE};

use super::*;

const NAME: &str = "bloud.local";
const HERE: Ipv4Addr = Ipv4Addr::new(192, 0, 2, 10);
const ALSO_HERE: Ipv4Addr = Ipv4Addr::new(192, 0, 2, 11);
const THERE: Ipv4Addr = Ipv4Addr::new(192, 0, 2, 20);

/// A claim with its own clock.
struct Bench {
    claim: Claim,
    now: Instant,
}

impl Bench {
    fn new() -> Self {
        let subnets = vec![(HERE, Ipv4Addr::new(255, 255, 255, 0))];
        let now = Instant::now();
        Self { claim: Claim::new(NAME, Link { name: "eth0".to_owned(), subnets }, now), now }
    }

    fn holding() -> Self {
        let mut bench = Self::new();
        bench.wait(10);
        bench
    }

    /// Lets time pass, and returns what was sent to the group meanwhile.
    fn wait(&mut self, seconds: u64) -> Vec<Heard> {
        self.now += Duration::from_secs(seconds);
        let mut sent = Vec::new();
        while let Some(due) = self.claim.due().filter(|due| *due <= self.now) {
            sent.extend(message::read(NAME, &self.claim.tick(due).unwrap().packet));
        }
        sent
    }

    fn hear(&mut self, packet: &[u8], from: Ipv4Addr, port: u16) -> Option<Outgoing> {
        self.claim.hear(packet, SocketAddrV4::new(from, port), &[HERE, ALSO_HERE], self.now)
    }
}

fn records(address: Ipv4Addr) -> Records {
    Records { name: NAME.to_owned(), addresses: vec![address] }
}

fn question(name: &str) -> Vec<u8> {
    let mut packet = Packet::new_query(77);
    let name = Name::new_unchecked(name);
    packet.questions.push(Question::new(name, TYPE::A.into(), CLASS::IN.into(), false));
    packet.build_bytes_vec().unwrap()
}

#[test]
fn it_probes_announces_and_then_sets_no_timer() {
    let mut bench = Bench::new();
    let (probe, answer) = (|| Heard::Probe(vec![HERE]), || Heard::Answer(vec![HERE]));
    assert_eq!(bench.wait(10), [probe(), probe(), probe(), answer(), answer()]);
    assert_eq!((bench.claim.standing(), bench.claim.due()), (Standing::Held, None));
}

#[test]
fn a_flood_of_questions_gets_one_answer_a_second_and_other_packets_none() {
    let mut bench = Bench::holding();
    let whole = question(NAME);
    let cut = (0..whole.len()).map(|length| whole[..length].to_vec());
    for packet in cut.chain(["other.local", "a.bloud.local", "bloud.local.x"].map(question)) {
        bench.hear(&packet, THERE, 5353);
    }
    assert_eq!(bench.wait(5), []);

    let mut answers = 0;
    for _ in 0..50 {
        bench.hear(&question("BLOUD.local"), THERE, 5353);
        answers += bench.wait(0).len();
    }
    assert_eq!((answers, bench.wait(5).len()), (1, 1));
}

#[test]
fn a_plain_dns_client_is_answered_directly_if_it_is_a_neighbour() {
    let mut bench = Bench::holding();
    let answer = bench.hear(&question(NAME), THERE, 40_000).unwrap();
    let packet = Packet::parse(&answer.packet).unwrap();
    assert_eq!(answer.to, SocketAddrV4::new(THERE, 40_000));
    assert_eq!((packet.id(), packet.questions.len()), (77, 1));
    assert_eq!(message::read(NAME, &answer.packet), Some(Heard::Answer(vec![HERE])));
    assert!(bench.hear(&question(NAME), Ipv4Addr::new(198, 51, 100, 1), 40_000).is_none());
}

#[test]
fn a_name_that_another_holds_is_left_alone_until_it_is_free() {
    let mut bench = Bench::new();
    bench.hear(&records(THERE).answer().unwrap(), THERE, 5353);
    bench.hear(&question(NAME), THERE, 5353);
    assert_eq!(bench.wait(59), []);
    assert_eq!(bench.claim.standing(), Standing::Taken(THERE));
    assert!(bench.claim.goodbye().is_none());
    bench.wait(5);
    assert_eq!(bench.claim.standing(), Standing::Held);
}

#[test]
fn a_held_name_is_defended_against_others_but_not_against_this_machine() {
    let mut bench = Bench::holding();
    bench.hear(&records(ALSO_HERE).probe().unwrap(), ALSO_HERE, 5353);
    bench.hear(&records(ALSO_HERE).answer().unwrap(), ALSO_HERE, 5353);
    bench.hear(&records(THERE).goodbye().unwrap(), THERE, 5353);
    assert_eq!(bench.wait(5), []);

    bench.hear(&records(THERE).probe().unwrap(), THERE, 5353);
    assert_eq!(bench.wait(0), [Heard::Answer(vec![HERE])]);
    bench.hear(&records(THERE).answer().unwrap(), THERE, 5353);
    assert_eq!(bench.wait(0), [Heard::Probe(vec![HERE])]);
}

#[test]
fn of_two_that_probe_at_once_the_lower_address_waits() {
    for (rival, standing) in
        [(THERE, Standing::Probing), (Ipv4Addr::new(192, 0, 2, 1), Standing::Held)]
    {
        let mut bench = Bench::new();
        bench.hear(&records(rival).probe().unwrap(), rival, 5353);
        bench.wait(1);
        assert_eq!(bench.claim.standing(), standing, "{rival}");
    }
}
