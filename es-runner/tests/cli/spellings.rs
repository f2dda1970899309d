//! The same scenario, saved and typed in the ways that people do, gives the same run.

use crate::support::Folder;

const CLEAN: &str = "// Température
(
    title: \"Réglage\",
    plant: Builtin(name: \"chained-lq\", params: {\"rotation\": 30.0}),
    design: \"triangle-cosine\",
    start: [-1.0, 2.0],
    amplitude: 0.5,
    steps: 100,
)
";

#[test]
fn encodings_and_spellings_do_not_change_the_run() {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };
    let marked = format!("\u{feff}{CLEAN}");
    let mut files = vec![
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(CLEAN, u16::to_le_bytes),
        CLEAN.chars().map(|c| c as u8).collect(),
        marked.into_bytes(),
    ];
    let edits = [
        ("\n", "\r\n"),
        ("\n", "\r"),
        ("\n(", "\n#![enable(implicit_some)]\nScenario /* a /* b */ */ ("),
        ("0.5", "Some(0.5), gain: None"),
        ("0.5", "/* a */ .5 /* b */"),
        (".0", ""),
        ("100", "1e2"),
        ("100", "1_00"),
        ("-1", "−1"),
        (" ", "\u{a0}"),
        (", ", ","),
        ("\"triangle-cosine\"", "“Triangle_Cosine”"),
        ("\"triangle-cosine\"", "r#\"triangle-cosine\"#"),
        ("\"chained-lq\"", "'CHAINED_LQ'"),
        ("Builtin", "builtin"),
    ];
    files.extend(edits.map(|(from, to)| CLEAN.replace(from, to).into_bytes()));
    let expected = Folder::new().run(CLEAN, &[]).estimate();
    for file in files {
        let folder = Folder::new();
        assert_eq!(
            folder.run(&file, &[]).estimate(),
            expected,
            "{}",
            String::from_utf8_lossy(&file)
        );
        assert!(folder.es(&["run", "s.ron"]).stdout.starts_with("Réglage: "));
    }
}

#[test]
fn accents_and_spaces_work_in_paths() {
    let folder = Folder::new();
    std::fs::create_dir(folder.path("mes données")).unwrap();
    folder.write("mes données/é 1.ron", CLEAN);
    folder.es(&["run", "mes données/é 1.ron", "--trace", "mes données/ü.csv"]).exits(0, &[]);
    assert_eq!(folder.table("mes données/ü.csv").1.len(), 100);
}

#[test]
fn the_templates_that_need_nothing_else_run() {
    for (template, optimum) in [
        ("formula", &[1.0, -2.0][..]),
        ("builtin", &[0.0, 0.0]),
        ("ode", &[1.0]),
        ("linear", &[1.0, -1.0]),
    ] {
        let folder = Folder::new();
        let outcome = folder.run(&folder.es(&["new", template]).stdout, &[]);
        crate::support::assert_close(&outcome.estimate(), optimum, 0.02);
        assert_eq!(outcome.stderr, "", "{template}");
    }
}
