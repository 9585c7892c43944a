//! An OpenAPI document, and whether a request fits it.

use std::{
    collections::BTreeMap,
    env, fs,
    io::{self, Write},
    path::Path,
    sync::{Arc, Mutex, OnceLock},
};

use serde_json::Value;

use crate::{Request, Schemas};

/// The value of an environment variable. Without one, says aloud that `what` is skipped.
pub fn variable_or_skip(name: &str, what: &str) -> Option<String> {
    let value = env::var(name).ok().filter(|value| !value.is_empty());
    if value.is_none() {
        // Not `eprintln!`, which the test harness would swallow.
        let notice = format!("SKIPPED {what}: {name} is not set\n");
        io::stderr().write_all(notice.as_bytes()).unwrap();
    }
    value
}

/// An app's description of its API.
#[derive(Clone)]
#[must_use]
pub struct Contract {
    schemas: Arc<Schemas>,
    prefix: &'static str,
}

impl Contract {
    /// Reads `$BLOUD_TEST_DATA/contracts/<file>`, as JSON or YAML, and has `prepare` adjust it.
    /// Without that variable it says that validation is skipped. Each happens once in a process.
    pub fn load(file: &'static str, prepare: impl FnOnce(Self) -> Self) -> Option<Self> {
        type Slot = Arc<OnceLock<Option<Contract>>>;
        static LOADED: Mutex<BTreeMap<&str, Slot>> = Mutex::new(BTreeMap::new());
        let slot = LOADED.lock().unwrap().entry(file).or_default().clone();
        let read = || {
            let what = format!("the validation of requests against {file}");
            let folder = variable_or_skip("BLOUD_TEST_DATA", &what)?;
            let path = Path::new(&folder).join("contracts").join(file);
            let bytes = fs::read(&path).unwrap_or_else(|e| panic!("{}: {e}", path.display()));
            let as_yaml = |_| serde_yaml::from_slice(&bytes).unwrap();
            Some(prepare(Self::new(serde_json::from_slice(&bytes).unwrap_or_else(as_yaml))))
        };
        slot.get_or_init(read).clone()
    }

    /// The contract that `document` describes.
    pub fn new(document: Value) -> Self {
        Self { schemas: Arc::new(Schemas(document)), prefix: "" }
    }

    /// For a document whose paths leave out a prefix, such as `/api/v1`.
    pub fn below(self, prefix: &'static str) -> Self {
        Self { prefix, ..self }
    }

    /// Corrects a document that is wrong about its own server, as the file `source` of that
    /// server shows. The keys `at` lead to what `value` replaces or adds; `null` deletes it.
    pub fn corrected(mut self, at: &[&str], value: Value, source: &str) -> Self {
        let document = &mut Arc::make_mut(&mut self.schemas).0;
        let place = at.iter().fold(document, |place, &key| match key.parse::<usize>() {
            Ok(index) if place.is_array() => &mut place[index],
            _ => &mut place[key],
        });
        assert_ne!(*place, value, "the document already agrees with {source} about {at:?}");
        *place = value;
        self
    }

    /// The document's schemas.
    pub fn schemas(&self) -> &Schemas {
        &self.schemas
    }

    /// All that is wrong with `request`. What the document does not know counts as wrong.
    pub fn check(&self, request: &Request) -> Vec<String> {
        let path = request.path.strip_prefix(self.prefix);
        let call = format!("{} {}", request.method, path.unwrap_or(&request.path));
        let found = path.and_then(|path| self.operation(&request.method.to_lowercase(), path));
        let Some(operation) = found else { return vec![format!("{call}: unknown call")] };
        let mut problems = self.check_parameters(&operation, request, &call);
        problems.extend(self.check_body(&operation.definition["requestBody"], request, &call));
        problems
    }

    /// Of the templates that fit, the one with the fewest variables.
    fn operation<'a>(&'a self, method: &str, path: &'a str) -> Option<Operation<'a>> {
        let paths = self.schemas.0["paths"].as_object()?;
        let fitting = paths.iter().filter_map(|(template, item)| {
            let definition = item.get(method).filter(|definition| !definition.is_null())?;
            Some(Operation { definition, item, variables: variables(template, path)? })
        });
        fitting.min_by_key(|operation| operation.variables.len())
    }

    fn check_parameters(&self, operation: &Operation, request: &Request, at: &str) -> Vec<String> {
        let lists = [operation.definition, operation.item].map(|one| one["parameters"].as_array());
        let declared = lists.into_iter().flatten().flatten();
        let declared: Vec<_> = declared.map(|parameter| self.schemas.resolve(parameter)).collect();

        let is_known = |name: &str| {
            let schemes = self.schemas.0["components"]["securitySchemes"].as_object();
            let schemes = schemes.into_iter().flat_map(|schemes| schemes.values());
            let mut all = declared.iter().copied().chain(schemes);
            all.any(|one| one["in"] == "query" && one["name"] == name)
        };
        let unknown = request.query.iter().filter(|(name, _)| !is_known(name));
        let mut problems: Vec<_> =
            unknown.map(|(name, _)| format!("{at}?{name}: unknown")).collect();

        for parameter in &declared {
            let name = parameter["name"].as_str().unwrap_or_default();
            let given: Vec<&str> = match parameter["in"].as_str() {
                Some("path") => operation.variables.get(name).copied().into_iter().collect(),
                Some("header") => request.header(name).into_iter().collect(),
                Some("query") => {
                    let pairs = request.query.iter().filter(|(key, _)| key == name);
                    pairs.map(|(_, value)| value.as_str()).collect()
                }
                _ => continue,
            };
            let at = format!("{at}?{name}");
            if given.is_empty() && parameter["required"] == true {
                problems.push(format!("{at}: missing"));
            }
            for text in given {
                problems.extend(self.check_text(&parameter["schema"], text, &at));
            }
        }
        problems
    }

    /// A parameter is text, and its schema says what that stands for.
    fn check_text(&self, schema: &Value, text: &str, at: &str) -> Vec<String> {
        let schema = self.schemas.resolve(schema);
        let value = match schema["type"].as_str() {
            Some("array") => {
                let check = |item| self.check_text(&schema["items"], item, at);
                return text.split(',').flat_map(check).collect();
            }
            Some("integer" | "number" | "boolean") => serde_json::from_str(text).ok(),
            _ => None,
        };
        self.schemas.check(schema, &value.unwrap_or_else(|| text.into()), at)
    }

    fn check_body(&self, described: &Value, request: &Request, at: &str) -> Vec<String> {
        let described = self.schemas.resolve(described);
        let problem = |what: &str| vec![format!("{at}: {what}")];
        match (described.is_null(), request.body.is_empty()) {
            (true, false) => return problem("takes no body"),
            (false, true) if described["required"] == true => return problem("needs a body"),
            (_, true) => return Vec::new(),
            (false, false) => {}
        }
        let kind = request.header("content-type").unwrap_or_default();
        let kind = kind.split(';').next().unwrap_or_default().trim();
        let Some(content) = described["content"].get(kind) else {
            return problem(&format!("takes no body of the type `{kind}`"));
        };
        match serde_json::from_str(&request.body) {
            _ if !kind.ends_with("json") => Vec::new(),
            Ok(body) => self.schemas.check(&content["schema"], &body, at),
            Err(_) => problem("the body is not JSON"),
        }
    }
}

struct Operation<'a> {
    definition: &'a Value,
    /// What the operations on its path share.
    item: &'a Value,
    variables: BTreeMap<&'a str, &'a str>,
}

/// The values that `path` gives to the variables of `template`, if it fits.
fn variables<'a>(template: &'a str, path: &'a str) -> Option<BTreeMap<&'a str, &'a str>> {
    let (mut variables, mut segments) = (BTreeMap::new(), path.split('/'));
    for expected in template.split('/') {
        let segment = segments.next()?;
        match expected.strip_prefix('{').and_then(|rest| rest.strip_suffix('}')) {
            Some(name) if !segment.is_empty() => drop(variables.insert(name, segment)),
            _ if expected == segment => {}
            _ => return None,
        }
    }
    segments.next().is_none().then_some(variables)
}
