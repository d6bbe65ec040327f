//! Reading and checking grow linearly. Valgrind counts the instructions, so no clock decides.

use std::process::Command;

use serde_json::{Value, json};

use crate::sandbox::{Output, Sandbox, tool};

/// A problem, its usual size, and for any size a file and a feasible solution.
type Case = (&'static str, usize, fn(usize) -> (String, Value));

fn each(count: usize, text: impl Fn(usize) -> String) -> String {
    (0..count).map(text).collect()
}

fn all(count: usize) -> Vec<usize> {
    (0..count).collect()
}

fn facilities(customers: usize) -> String {
    format!("3 {customers}\n{}{}", "1e9 5\n".repeat(3), "2\n1 2 3\n".repeat(customers))
}

fn flows(customers: usize) -> (String, Value) {
    let flows = Vec::from_iter((0..customers).map(|it| (it, it % 3, 1)));
    (facilities(customers), json!({"open": all(3), "flows": flows}))
}

/// Each block lies under the one before.
fn mine(blocks: usize, head: &str, resources: &str) -> String {
    format!(
        "NAME: a\nNBLOCKS: {blocks}\n{head}\nOBJECTIVE_FUNCTION:\n{}{resources}PRECEDENCES:\n0 0\n{}EOF\n",
        each(blocks, |it| format!("{it} 2\n")),
        each(blocks - 1, |it| format!("{} 1 {it}\n", it + 1)),
    )
}

const CASES: [Case; 17] = [
    ("cflp", 1000, flows),
    ("cflp-box", 1000, flows),
    ("cflp-ellipsoid", 1000, flows),
    ("sscflp", 1000, |n| (facilities(n), json!({"open": [0], "site_of": vec![0; n]}))),
    ("scp", 1000, |n| {
        let rows = each(n, |it| format!("2 {} {}\n", it + 1, (it + 1) % n + 1));
        (format!("{n} {n}\n{}\n{rows}", "1 ".repeat(n)), json!({"columns": all(n)}))
    }),
    // The files of the next two hold a matrix, and the size is that of the matrix.
    ("qkp", 10_000, |size| {
        let n = size.isqrt();
        let pairs = each(n, |it| "1 ".repeat(n - it - 1) + "\n");
        let text = format!("a\n{n}\n{0}\n{pairs}0\n{n}\n{0}\n", "1 ".repeat(n));
        (text, json!({"knapsack_of": vec![0; n]}))
    }),
    ("tsppdh", 10_000, |size| {
        let n = size.isqrt();
        let (stops, matrix) = ("1 1\n".repeat(n), ("1 ".repeat(n + 1) + "\n").repeat(n + 1));
        let text = format!("CUSTOMERS: {n}\nHANDLING: 1\nSTOPS:\n0 0\n{stops}MATRIX:\n{matrix}");
        (text, json!({"tour": Vec::from_iter(1..=n)}))
    }),
    ("upit", 2000, |n| (mine(n, "TYPE: UPIT", ""), json!({"blocks": all(n)}))),
    ("cpit", 2000, |n| {
        let head = "TYPE: CPIT\nNPERIODS: 1\nNRESOURCE_SIDE_CONSTRAINTS: 1\nDISCOUNT_RATE: 0.1";
        let resources = format!(
            "RESOURCE_CONSTRAINT_LIMITS:\n0 0 L {n}\nRESOURCE_CONSTRAINT_COEFFICIENTS:\n{}",
            each(n, |it| format!("{it} 0 1\n"))
        );
        (mine(n, head, &resources), json!({"period_of": vec![0; n]}))
    }),
    ("brp", 200, |n| {
        let stack = |first| each(n / 10, |it| format!(" {}", n - first - 10 * it));
        (
            format!("10 {n}\n{}", each(10, |it| format!("{}{}\n", n / 10, stack(it)))),
            json!({"moves": []}),
        )
    }),
    ("clsp", 300, |n| {
        let (items, demands) = ("1 1 1 1\n".repeat(n), ("1 ".repeat(n) + "\n").repeat(2));
        (format!("{n} 2\n1\n1e9\n{items}{demands}"), json!({"production": vec![[1, 1]; n]}))
    }),
    ("ikps", 1000, |n| {
        let text = format!("ITEMS: {n}\nCAPACITY: 1000000\n{}", "1 1 1 1\n".repeat(n));
        (text, json!({"counts": vec![1; n]}))
    }),
    ("rap", 100, |n| {
        let components = each(4 * n, |it| format!("{} 0.99 1\n", it / 4 + 1));
        let text =
            format!("SUBSYSTEMS: {n}\nMOST: 4\nBUDGETS: 9999\nCOMPONENTS: {}\n{components}", 4 * n);
        (text, json!({"counts": vec![[1; 4]; n]}))
    }),
    ("sbh", 300, |n| {
        let oligo = |it: usize| each(6, |place| ["A", "C", "G", "T"][it >> (2 * place) & 3].into());
        (format!("LENGTH: 10000\n{}", each(n, |it| oligo(it) + "\n")), json!({"order": all(n / 2)}))
    }),
    ("lad", 200, |n| {
        (
            each(n, |it| format!("{it},{},{}\n", it % 7, it % 2)),
            json!({"theories": vec![[0; 0]; 10]}),
        )
    }),
    ("mip", 500, |n| {
        let rows = each(n, |it| format!(" G r{it}\n"));
        let columns = each(n, |it| format!(" x{it} cost 1 r{it} 1\n"));
        (
            format!("NAME a\nROWS\n N cost\n{rows}COLUMNS\n{columns}ENDATA\n"),
            json!({"values": vec![1; n]}),
        )
    }),
    ("mip", 500, |n| {
        let (costs, rows) =
            (each(n, |it| format!(" + x{it}")), each(n, |it| format!(" r{it}: x{it} >= 1\n")));
        (format!("min\n{costs}\nst\n{rows}end\n"), json!({"values": vec![1; n]}))
    }),
];

#[test]
#[ignore = "needs Valgrind"]
fn ten_times_the_size_takes_about_ten_times_the_instructions() {
    let (valgrind, sandbox) = (tool(&["valgrind"]), Sandbox::new());
    let registry = matheur::registry();
    let instructions = |problem: &str, (text, solution): (String, Value)| {
        // A named format spares the search of the catalogue, whose cost varies with the checksum.
        let formats = registry.family(problem).unwrap().formats;
        let format = if text.starts_with("min") { "lp" } else { formats[0] };
        sandbox.write("instance", text);
        sandbox.write("solution.json", solution.to_string());
        let mut count = Command::new(&valgrind);
        count.args(["--tool=cachegrind", "--cache-sim=no", "--cachegrind-out-file=/dev/null"]);
        count.args([env!("CARGO_BIN_EXE_matheur"), "verify", "instance", "solution.json"]);
        count.args(["--problem", problem, "--format", format]).current_dir(sandbox.path(""));
        let log = Output::of(&mut count).exits(0).err;
        let total = log.split("refs:").nth(1).unwrap().split_whitespace().next().unwrap();
        total.replace(',', "").parse::<f64>().unwrap()
    };
    let start = instructions("cflp", flows(1));
    for (problem, usual, make) in CASES {
        let [once, tenfold] = [usual, 10 * usual].map(|it| instructions(problem, make(it)) - start);
        // Linear growth gives 10, and quadratic 100.
        let ratio = tenfold / once;
        println!("{problem}: {ratio:.1}");
        assert!((5.0..14.0).contains(&ratio), "{problem}: {ratio}");
    }
}
