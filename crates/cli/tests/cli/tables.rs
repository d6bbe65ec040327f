//! `compare --csv` on tables in the shapes that papers' repositories have.

use serde_json::{Value, json};

use crate::fuzzing::input::workbook;
use crate::sandbox::{Output, Sandbox};

/// The header, and six rows in which N is the instance's number, and A and B are the algorithms' objectives.
fn table(header: &str, row: &str) -> String {
    let fill = |it: u32| {
        row.replace('N', &it.to_string())
            .replace('A', &(10 * it).to_string())
            .replace('B', &(11 * it).to_string())
    };
    format!("{header}\n{}", String::from_iter((1..=6).map(|it| fill(it) + "\n")))
}

fn xml(table: &str) -> String {
    let row = |(row, line): (u32, &str)| {
        let cells = ('A'..).zip(line.split(',')).map(|(column, text)| match text.parse::<f64>() {
            _ if text.is_empty() => String::new(),
            _ if text.starts_with('=') => format!(r#"<c r="{column}{row}"><f>1+1</f></c>"#),
            Ok(_) => format!(r#"<c r="{column}{row}"><v>{text}</v></c>"#),
            Err(_) => format!(r#"<c r="{column}{row}" t="inlineStr"><is><t>{text}</t></is></c>"#),
        });
        format!(r#"<row r="{row}">{}</row>"#, String::from_iter(cells))
    };
    (1..).zip(table.lines()).map(row).collect()
}

fn compare(content: impl AsRef<[u8]>, options: &str) -> Output {
    let sandbox = Sandbox::new();
    sandbox.write("t", content);
    sandbox.run(&format!("compare --csv t --json {options}"))
}

#[track_caller]
fn assert_tabu_wins(output: Output) -> Value {
    let findings = output.exits(0).json();
    let names = Vec::from_iter(
        findings["algorithms"].as_array().unwrap().iter().map(|it| it["name"].clone()),
    );
    assert_eq!(
        json!([
            names,
            findings["winner"],
            findings["instances"],
            findings["pairwise"][0]["wilcoxon_p"]
        ]),
        json!([["tabu", "ils"], "tabu", 6, 0.03125]),
        "{findings}"
    );
    findings
}

#[test]
fn every_shape_gives_the_same_winner_as_text_and_as_a_workbook() {
    for (header, row, options, has_seconds) in [
        ("Problem,Solver,Objective Value,Time (ms)", "pN,tabu,A*,2000\npN,ils,B,TL", "", true),
        ("class,instance,method,cost", "cN,1.txt,tabu,A\ncN,1.txt,ils,B", "", false),
        ("Table 2\ninstance,n,tabu,ils,remark", "pN,50,A,B,hard", "", false),
        (",tabu,ils", "pN,A,B", "", false),
        ("instance,obj_tabu,time_tabu,obj_ils,time_ils", "pN,A,2,B,≥60", "", true),
        (",,tabu,,ils,\nName,|V|,score,time(s),score,time(s)", "pN,9,A,2,B,--", "--minimize", true),
        (
            ",tabu,,ils,,tabu vs. ils,\nName,cost,time,cost,time,cost,time",
            "pN,A,2,B,2,-1,0",
            "",
            true,
        ),
        ("Instance,tabu,,ils,\n,best,avg,best,avg", "pN,99,A,1,B", "--objective-column avg", false),
        (
            "k,size,Length tabu,Length-ils",
            "1,N,A,B",
            "--instance-column k --instance-column size --objective-column 'length*'",
            false,
        ),
        (
            "what,who,length,wait",
            "pN,tabu,A,2\npN,ils,B,2",
            "--instance-column what --algorithm-column who --objective-column length --seconds-column wait",
            true,
        ),
    ] {
        let text = table(header, row);
        for content in [
            workbook(&[("runs", &xml(&text))]),
            text.replace(',', ";").into_bytes(),
            text.into_bytes(),
        ] {
            let seconds =
                assert_tabu_wins(compare(content, options))["algorithms"][0]["seconds"].as_f64();
            assert_eq!(seconds.map(f64::round), has_seconds.then_some(2.0), "{header}");
        }
    }
}

#[test]
fn a_file_or_a_sheet_may_hold_one_algorithm() {
    let (sandbox, tabu, ils) =
        (Sandbox::new(), table("ID,z0,t0,z1,t1", "pN,A,1,A,1"), table("instance,cost", "pN,B"));
    sandbox.write("tabu.csv", &tabu);
    sandbox.write("ils.csv", &ils);
    let findings = assert_tabu_wins(sandbox.run("compare --csv tabu.csv ils.csv --json"));
    assert_eq!(findings["algorithms"][0]["runs"], 12);
    let book = workbook(&[("about", &xml("Our runs")), ("tabu", &xml(&tabu)), ("ils", &xml(&ils))]);
    assert_tabu_wins(compare(&book, "--sheet tabu --sheet ils"));
    compare(&book, "").exits(0).says("only the sheet `tabu` is read");
}

#[test]
fn best_known_values_give_gaps_and_hits() {
    let findings = assert_tabu_wins(compare(table("instance,BKS,tabu,ils", "pN,A*,A,B"), ""));
    let [tabu, ils] = [0, 1].map(|it| &findings["algorithms"][it]);
    assert_eq!(
        json!([findings["measure"], tabu["hit_rate"], ils["mean_gap_percent"]]),
        json!(["gap", 1.0, 10.0])
    );
    let flags = table("instance,algorithm,objective,optimal", "pN,tabu,A,1\npN,ils,B,0");
    assert_eq!(assert_tabu_wins(compare(flags, ""))["measure"], "objective");
}

#[test]
fn summaries_are_left_out_and_words_for_no_result_are_failed_runs() {
    let plain = table("instance,tabu,ils", "pN,A,B");
    for (ending, note) in [
        ("Average,35,38.5\n# best,6/6,0/6", "`Average` and `# best`"),
        (",35,38.5", "one without a name"),
    ] {
        assert_tabu_wins(compare(plain.clone() + ending, "").says(note));
    }
    for word in ["TL", "-inf", "--", "t.l.", "1e+100", ""] {
        assert_eq!(
            assert_tabu_wins(compare(plain.replace("66", word), ""))["algorithms"][1]["failed"],
            1,
            "{word}"
        );
    }
    assert_tabu_wins(
        compare(table("instance,tabu,ils,log,", "pN,A,B,ok,long"), "").says("first on line 2"),
    );
    let accents = table("instance,algorithm,objective", "K\u{f6}lnN,tabu,A\nKo\u{308}lnN,ils,B");
    assert_tabu_wins(compare(accents, ""));
}

#[test]
fn what_is_in_doubt_or_past_a_limit_is_refused() {
    let sheet = |rows: &str| workbook(&[("runs", rows)]);
    let plain = table("instance,tabu,ils", "pN,A,B");
    let far = String::from_iter(
        (1..700).map(|row| format!(r#"<row r="{row}"><c r="XFD{row}"><v>1</v></c></row>"#)),
    );
    for (content, expected) in [
        (
            table("instance,best,avg", "pN,A,B").into_bytes(),
            "`best` and `avg` could each be the objective",
        ),
        (
            table("instance,solver,cost,score", "pN,x,A,B").into_bytes(),
            "name one with `--objective-column`",
        ),
        (table("instance,UBTabu,LBTabu", "pN,A,B").into_bytes(), "could each be the objective"),
        (table("instance,tabu,ils,", "pN,A,B,5").into_bytes(), "more fields than the header"),
        (table("instance,tabu,tabu", "pN,A,B").into_bytes(), "`tabu` has two columns"),
        (
            table("instance,solver,cost,bks", "pN,x,A,7\npN,y,A,8").into_bytes(),
            "line 3, column 4: an earlier row",
        ),
        (plain.replace("p3", "").into_bytes(), "line 4, column 1: the instance is empty"),
        (sheet(&xml(&plain.replace("66", "=1+1"))), "a formula that was never computed"),
        (sheet(&xml(&plain))[..300].to_vec(), "damaged or cut short"),
        (sheet(&far), "past the limit of 10000000 cells"),
        (sheet(&" ".repeat(257 << 20)), "unpacks to more than the limit"),
    ] {
        compare(content, "").exits(2).says(expected);
    }
}

/// Runs the command that a refusal prints, which must end in these options.
#[track_caller]
fn confirmed(content: &str, options: &str) -> Output {
    let sandbox = Sandbox::new();
    sandbox.write("t", content);
    let refusal = sandbox.run("compare --csv t --json").exits(2);
    let command = refusal.err.lines().last().unwrap().trim();
    assert_eq!(command, format!("matheur compare --csv t --json {options}"), "{}", refusal.err);
    sandbox.run(command.trim_start_matches("matheur "))
}

#[test]
fn a_sense_in_doubt_is_asked_for_and_the_verdict_names_it() {
    for (header, row) in [
        ("instance,algorithm,profit", "pN,tabu,B\npN,ils,A"),
        ("instance,fitness_tabu,fitness_ils", "pN,B,A"),
        ("Results (higher is better)\ninstance,tabu,ils", "pN,B,A"),
        ("instance,BKS,tabu,ils", "pN,B,B,A"),
        ("instance,UB,tabu,ils", "pN,B.5,B,A"),
        ("instance,algorithm,objective,gap", "pN,tabu,B,0\npN,ils,A,9"),
        (",Profit,,Time,\ninstance,tabu,ils,tabu,ils", "pN,B,A,0.N,0.N"),
    ] {
        let findings = assert_tabu_wins(confirmed(&table(header, row), "--maximize"));
        let reading = "We read that larger is better, and compared tabu and ils on 6 instances.";
        assert!(findings["verdict"].as_str().unwrap().ends_with(reading), "{findings}");
        let other = compare(table(header, row), "--minimize").exits(0).says("smaller is better");
        assert_eq!(other.json()["winner"], "ils");
    }
}

#[test]
fn each_instance_has_the_sense_of_its_rows() {
    let mixed =
        table("instance,algorithm,objective,sense", "pN,tabu,A,minimize\npN,ils,B,minimize")
            .replace(
                "p6,tabu,60,minimize\np6,ils,66,minimize",
                "mean,tabu,66,max\nmean,ils,60,max",
            );
    assert_tabu_wins(
        compare(&mixed, "").says("smaller is better for 5 instances, and larger for 1"),
    );
    compare(&mixed, "--maximize").exits(2).says("says to minimize p1");
    compare(mixed.replacen("max", "min", 1), "").exits(2).says("line 13, column 4: an earlier row");
}

#[test]
fn a_maximisations_own_files_give_its_winner_back() {
    let sandbox = Sandbox::new();
    let study = "compare --set-of hj/20-3-25-? --set-of hj/20-5-25-? --algo best --algo ms-ils --max-work 20 --repetitions 1";
    let winner =
        |command: &str| sandbox.run(&format!("{command} --json")).exits(0).json()["winner"].clone();
    assert_eq!(winner(&format!("{study} --out out")), "best");
    assert_eq!(winner("compare --csv out/runs.csv --out again"), "best");
    assert_eq!(winner("compare --csv again/instances.csv"), "best");
}

#[test]
fn an_earlier_releases_runs_have_no_sense_but_show_the_likelier_one() {
    let header = "instance,algorithm,objective,bound,gap_percent,seconds_to_best";
    assert_tabu_wins(confirmed(&table(header, "pN,tabu,B,,0,1\npN,ils,A,,9,1"), "--maximize"));
    assert_tabu_wins(confirmed(&table(header, "pN,tabu,B,99,,1\npN,ils,A,,,1"), "--maximize"));
    assert_tabu_wins(confirmed(&table(header, "pN,tabu,A,,0,1\npN,ils,B,,9,1"), "--minimize"));
}

#[test]
fn columns_that_may_be_no_algorithms_are_asked_about() {
    for (header, row) in [
        ("instance,crews,trips,tabu,ils", "pN,N,N0000,A,B"),
        ("instance,tabu,ils,wait", "pN,A,B,0.N"),
        ("instance,grid,tabu,ils", "pN,NxN,A,B"),
        ("instance,tabu,ils,Best of Smith", "pN,A,B,A"),
        ("instance,z*,tabu,ils", "pN,A,A,B"),
        ("instance,stops,tabu,ils", "pN,N,A,B"),
        ("instance,best,tabu,ils", "pN,0.N,A,B"),
        ("instance,depots,tabu,ils", "pN,40,A,B"),
    ] {
        let options = "--objective-column tabu --objective-column ils";
        assert_tabu_wins(confirmed(&table(header, row), options));
    }
    assert_tabu_wins(compare(table("instance,n_jobs,tabu,tabu (s),ils", "pN,N,A,0.N,B"), ""));
    compare(table("instance,tabu,ils,new", "pN,A,B,A ± 2"), "").exits(2).says("line 2, column 4");
    compare(table("new,tabu,ils", "A,A,B"), "").exits(2).says("`new` seems not to");
    compare(table("Method,p1,p2", "mN,A,B"), "").exits(2).says("`Method` seems not to");
    let hostile = table("instance,crews,$(x) 'a',-A*", "pN,N,A,B");
    let quoted = r#"--objective-column '$(x) '"'a'" '--objective-column=-A*'"#;
    assert_eq!(confirmed(&hostile, quoted).exits(0).json()["winner"], "$(x) 'a'");
}

#[test]
fn marks_and_rules_hide_no_column_and_add_no_instance() {
    for row in
        ["| `pN` | **`A`** | _B_ |", r"| p\_N | \textbf{A}$^*$ | $B$ |", "| pN | <b>A</b> | B |"]
    {
        let markdown = table("Our results\n\n| Town | **tabu** | ils |\n| :-: | --: | :-- |", row);
        assert_tabu_wins(compare(markdown + "| **Mean** | 35 | 38.5 |\n\nBold is best.", ""));
    }
}

#[test]
fn no_closing_row_counts_as_an_instance() {
    let plain = table("instance,tabu,ils", "pN,A,B");
    for ending in
        ["Average,35,38.5\nW/L,6/0,0/6", "Wins (of 6),6,0", "Total,210,231\nRang,1,2\nRank,1,2"]
    {
        assert_tabu_wins(compare(plain.clone() + ending, ""));
    }
    for (ending, name) in [
        ("Summe,210,231", "Summe"),
        ("Siege,6,0", "Siege"),
        ("Evaluations,9000,9900", "Evaluations"),
        ("Mean,35,38.5\nZ,40,44", "Z"),
    ] {
        assert_tabu_wins(confirmed(&(plain.clone() + ending), &format!("--skip-row {name}")));
        let kept = compare(plain.clone() + ending, &format!("--keep-row {name}"));
        assert_eq!(kept.exits(0).json()["instances"], 7);
    }
    assert_tabu_wins(confirmed(&plain.replace("p1", "year,2019,2021\np1"), "--skip-row year"));
    let classes = plain.replace("p1", "Small,,\np1").replace("p4", "Avg.,20,22\nLarge,,\np4");
    assert_tabu_wins(compare(classes, ""));
    assert_tabu_wins(compare(plain.replace("\np", "\ncap").replace("cap6", "capa"), ""));
}

#[test]
fn a_second_figure_of_an_instance_is_no_repetition() {
    let costs = table("instance,tabu,ils", "pN,A,B");
    for header in
        ["Seconds,,\ninstance,tabu,ils", "instance,tabu,ils", "Time,tabu,ils", "Seconds", ""]
    {
        let stacked = costs.clone() + &table(header, "pN,A0,1");
        assert_tabu_wins(confirmed(&stacked, "--stacked first"));
        assert_eq!(compare(&stacked, "--stacked all").exits(0).json()["winner"], "ils");
    }
    let renamed = costs.clone() + &table("CPU times", "pN time,A0,1");
    assert_tabu_wins(confirmed(&renamed, "--stacked first"));
    let rivals = costs.clone() + &table("instance,sa,ga", "qN,B,A");
    assert_tabu_wins(confirmed(&rivals, "--stacked first"));
    let sandbox = Sandbox::new();
    sandbox.write("a.csv", &costs);
    sandbox.write("b.csv", table("instance,tabu,ils", "pN,B00,A00"));
    sandbox.run("compare --csv a.csv b.csv").exits(2).says("b.csv: its values are unlike");

    let measures = table("instance,algorithm,metric,value", "pN,tabu,cost,A\npN,tabu,time,99");
    compare(measures, "").exits(2).says("several measures");
    let sizes = table("instance,n,tabu,ils", "pN,50,A,B\npN,99,A,B");
    let findings =
        confirmed(&sizes, "--instance-column instance --instance-column n").exits(0).json();
    assert_eq!(findings["instances"], 12);
}

/// Twelve instances, on each of which `row` gets a base value.
fn twelve(header: &str, row: impl Fn(usize, usize) -> String) -> Sandbox {
    let (sandbox, rows) = (Sandbox::new(), (0..12).map(|it| row(it, 1000 + 371 * it) + "\n"));
    sandbox.write("t.csv", format!("{header}\n{}", String::from_iter(rows)));
    sandbox
}

#[test]
fn a_run_that_its_row_calls_infeasible_does_not_win() {
    for (column, good, bad) in [("status", "optimal", "infeasible"), ("feasible", "True", "False")]
    {
        let row = |it, base: usize| format!("p{it},A,{base},{good}\np{it},B,{},{bad}", base - 50);
        let sandbox = twelve(&format!("instance,algorithm,objective,{column}"), row);
        sandbox.run("compare --csv t.csv").exits(0).says("A wins");
    }
}

#[test]
fn marks_counts_bounds_and_stand_ins_for_no_value_leave_a_table_open() {
    let (wide, long) = ("instance,A,B", "instance,algorithm,objective");
    let tally = |it| if it == 11 { "\n# best,12,0" } else { "" };
    for (sandbox, cause) in [
        (twelve(wide, |it, base| format!("p{it},**{}**,{base}", base + 9)), "--maximize"),
        (twelve(wide, |it, base| format!("p{it},{},{base}{}", base + 9, tally(it))), "--maximize"),
        (twelve("instance,Root,A", |it, base| format!("p{it},{base},{}", base + 9)), "`Root`"),
        (twelve(long, |it, base| format!("p{it},A,{base}\np{it},BKS,{}", base - 9)), "`BKS`"),
        (twelve(long, |it, base| format!("p{it},A,{base}\np{it},B,-1")), "no solution"),
        (twelve(long, |it, base| format!("p{it},A,{base}\np{it},B,*")), "`*`"),
    ] {
        sandbox.run("compare --csv t.csv").exits(2).says(cause);
    }
    let smaller = twelve(wide, |it, base| format!("p{it},**{base}**,{}{}", base + 9, tally(it)));
    smaller.run("compare --csv t.csv").exits(0).says("A wins");
}
