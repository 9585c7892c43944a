use bloud_configurator::edit::Xml;
use proptest::prelude::*;

use crate::support::{Saved, awkward_text, error, seeded, some_of, utf8};

#[test]
fn set_follows_the_layout_of_the_file() {
    for (before, after) in [
        ("", "<r>\n  <k>new</k>\n</r>\n"),
        ("<r><k>old</k></r>", "<r><k>new</k></r>"),
        ("<r><k a='1' /></r>", "<r><k a='1'>new</k></r>"),
        ("<r><k>a&amp;b<!-- why -->c</k></r>", "<r><k>new<!-- why --></k></r>"),
        ("<r><k><![CDATA[new]]></k></r>", "<r><k><![CDATA[new]]></k></r>"),
        ("<r><k>n&#101;w</k></r>", "<r><k>n&#101;w</k></r>"),
        ("\u{feff}\u{feff}<r/>", "\u{feff}\u{feff}<r><k>new</k></r>"),
        ("<r><a/></r>", "<r><a/><k>new</k></r>"),
        ("<?xml version='1.0'?>\n<r/>", "<?xml version='1.0'?>\n<r>\n  <k>new</k>\n</r>"),
        ("<r>\n\t<a/> <!-- a -->\n</r>", "<r>\n\t<a/> <!-- a -->\n\t<k>new</k>\n</r>"),
        (
            "<!DOCTYPE r [<!ENTITY e 'x'>]><r><a>&e;</a><k/></r>",
            "<!DOCTYPE r [<!ENTITY e 'x'>]><r><a>&e;</a><k>new</k></r>",
        ),
    ] {
        let mut xml = Xml::parse(before).unwrap();
        xml.set(&["r", "k"], "new").unwrap();
        assert_eq!(utf8(xml.to_bytes()), after);
    }
}

#[test]
fn missing_parents_are_created_and_defaults_leave_the_owners_choice() {
    let mut xml = Xml::parse("<r>\n    <mine/>\n</r>\n").unwrap();
    xml.set_default(&["r", "mine"], "ours").unwrap();
    xml.set_default(&["r", "a", "b", "@c"], "\"").unwrap();
    assert_eq!(
        utf8(xml.to_bytes()),
        "<r>\n    <mine/>\n    <a>\n        <b c=\"&quot;\"/>\n    </a>\n</r>\n"
    );
}

#[test]
fn a_declared_code_page_is_read_and_kept() {
    let head = b"<?xml version='1.0' encoding='ISO-8859-1'?><r><a>caf\xe9</a>".as_slice();
    let mut xml = Xml::parse([head, b"</r>"].concat()).unwrap();
    assert_eq!(xml.get(&["r", "a"]).unwrap().unwrap(), "café");
    xml.set(&["r", "b"], "€").unwrap();
    assert_eq!(xml.to_bytes(), [head, b"<b>&#8364;</b></r>"].concat());
}

#[test]
fn faults_are_refused_with_their_line() {
    for (text, message) in [
        ("<r>\n<a></b></r>", "line 2: not valid XML"),
        ("<r>\n<a>", "line 2: <a> is never closed"),
        ("<r/>\n<r/>", "line 2: a second root element"),
        ("<r/>\nwords", "line 2: text outside the root element"),
        ("<r>\n&nbsp;</r>", "line 2: an `&` starts no standard entity"),
        ("<r a=b/>", "line 1: an attribute is not like"),
        ("<r a='1'\na='2'/>", "line 2: `a` is given twice, here and on line 1"),
        ("<r><k/>\n<k/></r>", "line 2: `k` is given twice, here and on line 1"),
        ("<other/>", "line 1: the root element is <other>, not <r>"),
        ("<r><k><a/></k></r>", "line 1: <k> holds elements, not text"),
        ("<r>words</r>", "line 1: <r> holds text, not elements"),
        (&"<r>".repeat(300_000), "line 1: nested more than 64 levels deep"),
    ] {
        let found = error(Xml::parse(text).and_then(|mut xml| xml.set(&["r", "k"], "new")));
        assert!(found.starts_with(message), "{found}");
    }
}

#[test]
fn what_xml_cannot_spell_is_refused() {
    let mut xml = Xml::parse("<r/>").unwrap();
    assert!(error(xml.set(&["r", "k"], "\u{1}")).contains("XML cannot hold"));
    assert!(error(xml.set(&["r", "k><evil"], "v")).contains("not an XML name"));
    assert!(error(xml.remove(&["r"])).contains("root element cannot be removed"));
    assert_eq!(xml.to_bytes(), b"<r/>");
}

const OTHER_LINES: &[&str] = &[
    "  <%>é &amp; more</%>\n",
    "  <% a = '>' />\n",
    "  <%>\n    <k>theirs</k>\n  </%>\n",
    "  <%><![CDATA[<k>]]></%>\n",
    "  <!-- <k>%</k> -->\n",
    "\n",
];

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn an_edit_keeps_the_rest_reads_back_and_is_idempotent(
        old_attribute in prop::sample::select(&["", " k='old'", " k=\"\""][..]),
        above in some_of(OTHER_LINES, "a"),
        old in prop::sample::select(&["", "  <k/>\n", "  <k>o&lt;\nld</k>\n", "  <k></k>\n"][..]),
        below in some_of(OTHER_LINES, "b"),
        value in awkward_text(),
        saved in Saved::any(),
    ) {
        let document = |attribute, element| {
            format!("<?xml version=\"1.0\"?>\n<r{attribute}>\n{above}{element}{below}</r>\n")
        };
        let edit = |bytes| {
            let mut xml = Xml::parse(bytes).unwrap();
            xml.set(&["r", "k"], &value).unwrap();
            xml.set(&["r", "@k"], &value).unwrap();
            xml
        };
        let xml = edit(saved.write(&document(old_attribute, old)));

        let after = saved.read(&xml.to_bytes());
        let oracle = roxmltree::Document::parse(&after).unwrap();
        let element = oracle.root_element().children().find(|node| node.has_tag_name("k"));
        prop_assert_eq!(element.unwrap().text().unwrap_or(""), &value);
        prop_assert_eq!(oracle.root_element().attribute("k").unwrap(), &value);

        let mut again = edit(xml.to_bytes());
        prop_assert_eq!(again.to_bytes(), xml.to_bytes());
        again.remove(&["r", "k"]).unwrap();
        again.remove(&["r", "@k"]).unwrap();
        prop_assert_eq!(saved.read(&again.to_bytes()), document("", ""));
    }
}
