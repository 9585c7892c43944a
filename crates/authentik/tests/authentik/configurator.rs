//! The app's configurator, which sees the blueprints applied.

use std::collections::BTreeMap;

use serde_json::json;
use sha2::{Digest, Sha512};

use crate::{
    configure,
    fake::{Fake, TOKEN},
};

pub(crate) fn hash(text: &str) -> String {
    hex::encode(Sha512::digest(text))
}

#[tokio::test]
async fn it_waits_out_the_first_start_and_applies_only_what_is_not() {
    let fake = Fake::start().await;
    let known = |name: &str, text| json!({ "pk": name, "path": format!("bloud/{name}.yaml"), "last_applied_hash": hash(text) });
    fake.state().blueprints = vec![known("changed", "old"), known("same", "same")];
    fake.state().outcomes = vec![hash("new"), hash("changed")];
    fake.state().faults = vec![("current/", 503), ("blueprints/", 403)];
    let files = ["changed.yaml", "new.yaml", "same.yaml", ".hidden.yaml", "notes.txt"];
    let files = files.map(|name| (name.to_owned(), name.replace(".yaml", "")));
    let files = BTreeMap::from(files);

    configure(fake.port, TOKEN, &files).await;
    let expected = [
        "POST /managed/blueprints/changed/apply/",
        r#"POST /managed/blueprints/ {"name":"bloud/new.yaml","path":"bloud/new.yaml"}"#,
        "POST /managed/blueprints/blueprint-3/apply/",
    ];
    assert_eq!(fake.writes(), expected);
    configure(fake.port, TOKEN, &files).await;
    assert_eq!(fake.writes(), [""; 0]);
}
