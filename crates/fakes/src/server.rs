//! Serves a program on loopback, and keeps track of what it is asked.

use std::{
    mem,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    thread,
};

use axum::{
    Router,
    body::Body,
    http::{HeaderMap, Method, Uri},
};
use tokio::{net::TcpListener, task::JoinHandle};

use crate::{Contract, Request, Response};

/// An app's state, and how it answers.
pub trait Program: Send + 'static {
    /// What every request has to fit. `None` checks nothing.
    fn contract(&self) -> Option<Contract>;

    /// Answers a request that fits the contract.
    fn answer(&mut self, request: &Request) -> Response;

    /// What it answers until it has started.
    fn answer_while_starting(&self, _request: &Request) -> Response {
        Response::status(503)
    }

    /// The path, with no final slash, below which it answers.
    #[expect(clippy::unnecessary_literal_bound, reason = "a program may keep it in its state")]
    fn base_path(&self) -> &str {
        ""
    }

    /// What it answers at a path outside its base path. With `None`, asking fails the test.
    fn answer_outside(&self, _path: &str) -> Option<Response> {
        None
    }
}

pub(crate) type Handler = Arc<dyn Fn(Method, Uri, HeaderMap, String) -> Response + Send + Sync>;

/// A program that is being served. Dropping it fails the test if a request broke the contract.
pub struct Fake<P> {
    port: u16,
    program: Arc<Mutex<P>>,
    traffic: Arc<Mutex<Traffic>>,
    pub(crate) handler: Handler,
    server: JoinHandle<()>,
}

#[derive(Default)]
struct Traffic {
    requests: Vec<Request>,
    violations: Vec<String>,
    /// How many more requests find the program starting.
    starting: usize,
    /// Calls that fail once each, and with which status.
    faults: Vec<(String, u16)>,
    /// How many more requests and answers get through, if not all do.
    messages_left: Option<usize>,
    was_cut: bool,
}

impl<P: Program> Fake<P> {
    /// Serves `program` on a free port, as a task of the current Tokio runtime.
    pub fn start(program: P) -> Self {
        let contract = program.contract();
        let (program, traffic) = (Arc::new(Mutex::new(program)), Arc::<Mutex<Traffic>>::default());
        let shared = (program.clone(), traffic.clone());
        let handler: Handler = Arc::new(move |method, uri, headers, body| {
            let (mut program, mut traffic) = (lock(&shared.0), lock(&shared.1));
            let (base, path) = (program.base_path(), uri.path().to_owned());
            let outside = format!("{method} {path}: not below {base}");
            match Request::below(base, (method, uri, headers, body)) {
                Some(request) => traffic.serve(&mut *program, contract.as_ref(), &request),
                None => {
                    program.answer_outside(&path).unwrap_or_else(|| traffic.refuse(vec![outside]))
                }
            }
        });
        let handle = handler.clone();
        let route = async move |method: Method, uri: Uri, headers: HeaderMap, body: String| {
            handle(method, uri, headers, body).0.map(Body::from)
        };
        let listener = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
        listener.set_nonblocking(true).unwrap();
        let port = listener.local_addr().unwrap().port();
        let router = Router::new().fallback(route);
        let server = axum::serve(TcpListener::from_std(listener).unwrap(), router);
        let server = tokio::spawn(async { server.await.unwrap() });
        Self { port, program, traffic, handler, server }
    }
}

impl<P> Fake<P> {
    /// Its port on `127.0.0.1`.
    pub fn port(&self) -> u16 {
        self.port
    }

    /// The address of `path`, which includes any base path.
    pub fn url(&self, path: &str) -> String {
        format!("http://127.0.0.1:{}{path}", self.port)
    }

    /// The program's state, to look at or to change as its user would.
    pub fn program(&self) -> MutexGuard<'_, P> {
        lock(&self.program)
    }

    /// The requests since this or `take_writes` was last called.
    pub fn take_requests(&self) -> Vec<Request> {
        mem::take(&mut lock(&self.traffic).requests)
    }

    /// Those of `take_requests` that are not `GET` or `HEAD`, each like `POST /api/notes`.
    pub fn take_writes(&self) -> Vec<String> {
        let is_write = |request: &&Request| !matches!(request.method.as_str(), "GET" | "HEAD");
        self.take_requests().iter().filter(is_write).map(Request::call).collect()
    }

    /// What broke the contract so far, which then no longer fails the test.
    fn take_violations(&self) -> Vec<String> {
        mem::take(&mut lock(&self.traffic).violations)
    }

    /// Lets the next few requests find the program still starting.
    pub fn start_slowly(&self, requests: usize) {
        lock(&self.traffic).starting = requests;
    }

    /// Answers the next `call`, such as `POST /api/notes`, with `status` and does nothing else.
    pub fn fail_once(&self, call: &str, status: u16) {
        lock(&self.traffic).faults.push((call.to_owned(), status));
    }

    /// Lets only so many more messages through, counting both requests and answers. With an odd
    /// number the last request is carried out, but its sender never learns of that.
    pub fn cut_after(&self, messages: usize) {
        lock(&self.traffic).messages_left = Some(messages);
    }

    /// Undoes `cut_after`, and returns whether any message was lost.
    pub fn reconnect(&self) -> bool {
        let mut traffic = lock(&self.traffic);
        traffic.messages_left = None;
        mem::take(&mut traffic.was_cut)
    }
}

impl<P> Drop for Fake<P> {
    fn drop(&mut self) {
        self.server.abort();
        let violations = self.take_violations().join("\n");
        if thread::panicking() {
            // Probably the reason for the panic.
            eprintln!("{violations}");
        } else {
            assert!(violations.is_empty(), "requests broke the contract:\n{violations}");
            assert!(!self.program.is_poisoned(), "the program panicked");
        }
    }
}

impl Traffic {
    fn serve(
        &mut self,
        program: &mut impl Program,
        contract: Option<&Contract>,
        request: &Request,
    ) -> Response {
        let violations = contract.map(|contract| contract.check(request)).unwrap_or_default();
        if !violations.is_empty() {
            return self.refuse(violations);
        }
        if !self.passes() {
            return Response::status(502);
        }
        self.requests.push(request.clone());
        let fault = self.faults.iter().position(|(call, _)| *call == request.call());
        let answer = if self.starting > 0 {
            self.starting -= 1;
            program.answer_while_starting(request)
        } else if let Some(index) = fault {
            Response::status(self.faults.remove(index).1)
        } else {
            program.answer(request)
        };
        if self.passes() { answer } else { Response::status(502) }
    }

    fn refuse(&mut self, violations: Vec<String>) -> Response {
        self.violations.extend(violations);
        Response::status(400)
    }

    /// Whether one more message gets through.
    fn passes(&mut self) -> bool {
        let is_cut = self.messages_left == Some(0);
        self.messages_left = self.messages_left.map(|left| left.saturating_sub(1));
        self.was_cut |= is_cut;
        !is_cut
    }
}

pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
