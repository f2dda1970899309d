//! `--watch`, as a browser meets it. `.ci/pages.sh` presses its buttons in a real one.

use crate::support::{Folder, numbers};
use serde_json::Value;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::process::{Child, ChildStderr, Stdio};
use std::time::{Duration, Instant};

/// It runs until it is stopped.
const ENDLESS: &str = r#"(title: "<i>", plant: Formula(cost: "abs(x1 - 1)"), names: ["x1"], start: [0],
    amplitude: 0.2, gain: 0.001, omega: 0.7, steps: 1e12)"#;

struct Watched {
    child: Child,
    host: String,
    query: String,
    _kept: (Folder, BufReader<ChildStderr>),
}

impl Watched {
    fn start() -> Self {
        let folder = Folder::new();
        let mut command =
            folder.write("s.ron", ENDLESS).command(&["run", "s.ron", "--json", "--watch"]);
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let (mut errors, mut line) = (BufReader::new(child.stderr.take().unwrap()), String::new());
        errors.read_line(&mut line).unwrap();
        let address = line.trim_end().split_once("http://").expect(&line).1;
        let (host, query) = address.split_once('/').unwrap();
        assert!(host.starts_with("127.0.0.1:"), "{line}");
        Self { child, host: host.into(), query: query.into(), _kept: (folder, errors) }
    }

    /// The whole response to a request with this first line and these headers.
    fn send(&self, line: &str, headers: &str) -> String {
        let (mut stream, mut response) = (TcpStream::connect(&self.host).unwrap(), String::new());
        stream.write_all(format!("{line} HTTP/1.1\r\n{headers}\r\n").as_bytes()).unwrap();
        stream.read_to_string(&mut response).unwrap();
        response
    }

    fn ask(&self, line: &str) -> String {
        let headers = format!("Host: {0}\r\nOrigin: http://{0}\r\n", self.host);
        let response = self.send(&format!("{line}{}", self.query), &headers);
        assert!(response.starts_with("HTTP/1.1 200"), "{response}");
        response.split_once("\r\n\r\n").unwrap().1.into()
    }

    fn now(&self) -> Value {
        serde_json::from_str(&self.ask("GET /now")).unwrap()
    }

    /// Waits until the page shows more than `steps`.
    fn passes(&self, steps: u64) -> u64 {
        let began = Instant::now();
        loop {
            match self.now()["steps"].as_u64().unwrap() {
                now if now > steps => return now,
                _ => assert!(began.elapsed() < Duration::from_secs(30), "stuck at {steps}"),
            }
            std::thread::sleep(Duration::from_millis(50));
        }
    }

    /// Presses a stop button, and returns the page's last words and the run's JSON.
    fn stop(mut self, button: &str) -> (String, Value) {
        self.ask(&format!("POST /{button}"));
        let last = std::iter::repeat_with(|| self.now()).find(|now| now["ended"] == true).unwrap();
        let summary = serde_json::from_reader(self.child.stdout.take().unwrap()).unwrap();
        assert_eq!(self.child.wait().unwrap().code(), Some(130));
        (last["state"].as_str().unwrap().into(), summary)
    }
}

impl Drop for Watched {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}

#[test]
fn the_buttons_pause_the_run_and_leave_the_plant_where_they_say() {
    let run = Watched::start();
    run.passes(10_000);
    let page = run.ask("GET /");
    assert!(page.contains("So far: ") && page.contains("Chart: cost") && !page.contains("<i>"));
    run.ask("POST /pause");
    let steps = || {
        std::thread::sleep(Duration::from_millis(600));
        run.now()["steps"].as_u64().unwrap()
    };
    // The page may be a copy or two behind the loop.
    let rests = std::iter::repeat_with(|| (steps(), steps())).take(5).find(|(a, b)| a == b);
    run.ask("POST /go-on");
    run.passes(rests.expect("the run must pause").0);
    let (state, summary) = run.stop("stop-and-keep");
    assert!(state.ends_with("at the estimate."), "{state}");
    assert!((numbers(&summary["left_at"])[0] - 1.0).abs() < 0.01);

    let run = Watched::start();
    run.passes(10_000);
    run.ask("POST /pause");
    let (state, summary) = run.stop("stop-and-go-back");
    assert!(state.ends_with("back at the start."), "{state}");
    assert_eq!(numbers(&summary["left_at"]), [0.0]);
}

#[test]
fn only_a_post_with_the_token_from_the_page_itself_is_obeyed() {
    let (run, other) = (Watched::start(), Watched::start());
    let (own, query) = (format!("Host: {}\r\n", run.host), &run.query);
    let port = run.host.split_once(':').unwrap().1;
    let refused = [
        ("", own.clone()),
        ("?token=", own.clone()),
        (&query[..query.len() - 1], own.clone()),
        (&other.query, own.clone()),
        (query, String::new()),
        (query, format!("Host: site.example:{port}\r\n")),
        (query, format!("Host: 127.0.0.1.site.example:{port}\r\n")),
        (query, format!("{own}Host: site.example\r\n")),
        (query, format!("{own}Origin: http://site.example\r\n")),
        (query, format!("{own}Origin: http://{}\r\n", other.host)),
        (query, format!("{own}Origin: null\r\n")),
    ];
    for (given, headers) in &refused {
        for line in ["GET /", "GET /now", "POST /pause", "POST /stop-and-go-back"] {
            let response = run.send(&format!("{line}{given}"), headers);
            assert!(response.starts_with("HTTP/1.1 403"), "{line}{given} {headers}");
            assert!(!response.contains(&query["?token=".len()..]));
        }
    }
    assert!(run.send(&format!("GET /pause{query}"), &own).starts_with("HTTP/1.1 404"));
    assert!(run.send("\0", &own).starts_with("HTTP/1.1 400"));
    let now = run.now();
    assert!(now["paused"] == false && now["stopping"] == false);
}

#[test]
fn browsers_that_hang_stop_neither_the_loop_nor_the_buttons() {
    let run = Watched::start();
    let hang = |k: usize| {
        let mut stream = TcpStream::connect(&run.host).unwrap();
        let request = format!("GET /{} HTTP/1.1\r\nHost: {}\r\n\r\n", run.query, run.host);
        // Some never read their answer, and the rest never finish asking.
        stream.write_all(&request.as_bytes()[..if k < 5 { request.len() } else { 9 }]).unwrap();
        stream
    };
    let _hanging = Vec::from_iter((0..150).map(hang));
    run.passes(run.passes(0));
    assert_eq!(run.stop("stop-and-keep").1["status"], "interrupted");
}

#[test]
fn a_port_that_is_taken_is_refused_before_anything_is_written() {
    let (taken, folder) = (TcpListener::bind("127.0.0.1:0").unwrap(), Folder::new());
    let watch = format!("--watch={}", taken.local_addr().unwrap().port());
    folder.run(ENDLESS, &[&watch, "--journal", "j"]).exits(2, &["--watch cannot listen"]);
    assert!(!folder.path("j").exists());
}
