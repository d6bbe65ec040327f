//! The words that people put in the headers and cells of a results table.

use matheur_data::typed_table::{INSTANCE, key, rank};

// These are lists as `rank` takes them.
/// With these, one name may stand for several instances.
pub(super) const CLASS: &str = "problem class set dataset group family category benchmark";
pub(super) const ALGORITHM: &str = "algorithm|algorithmname algo alg solver solvername method heuristic|approach variant configuration config";
pub(super) const OBJECTIVE: &str = "objective|objectivevalue objectivefunction objvalue objval obj ofv|\
    solutionvalue solvalue bestobjective bestobj bestvalue bestcost totalcost primalbound makespan profit cost \
    fitness score result value z";
pub(super) const SECONDS: &str =
    "seconds|time runtime totaltime|walltime elapsed elapsedtime solvetime cputime cpu secs t";
pub(super) const SEED: &str = "seed|randomseed|run repetition rep replicate trial";
pub(super) const SENSE: &str = "sense objectivesense objsense";
pub(super) const STATUS: &str = "status outcome termination terminationcondition solverstatus";
pub(super) const FEASIBLE: &str = "feasible isfeasible valid isvalid";
/// The statuses of a run whose objective is not that of a solution.
pub(super) const FAILED: &str = "infeasible infeas invalid failed fail error crashed rejected nosolution \
    nosolutionfound notsolved unsolved unbounded";
/// The names of a row that counts each algorithm's wins.
pub(super) const WINS: &str = "best nbest nbbest numberofbest wins nwins hits";
pub(super) const REFERENCES: &str = "bks bk bkv bestknown bestknownsolution opt optimum optimal lb ub \
    lowerbound upperbound bound reference";
/// Such a column says what each row's value is of.
pub(super) const MEASURE: &str = "measure metric quantity statistic stat";
/// What a wide table tells of an instance or of a run, and so is no algorithm.
const FACTS: &str = "n m k v e size nodes edges arcs vertices jobs machines customers vehicles items sites \
    facilities rows columns cols variables constraints density dimension dim capacity lb ub lowerbound \
    upperbound bound gap dev status timelimit budget machine maxwork index no id iterations iters evaluations \
    remark remarks comment comments note notes source unnamed";
/// With such a word, a header is of a time, a count or a comparison.
const MEASUREMENTS: &str =
    "time times seconds sec secs ms cpu runtime elapsed iter number num vs versus";
/// Words that cast doubt on an algorithm's name.
const FIGURES: &str = "best worst min max known bks optimum optimal ref reference literature published lp \
    relaxation target record root dual lower upper bk bkv";
const STATISTICS: &str = "average averages avg mean means geomean gmean sgm median total totals sum overall \
    std stdev sd";
/// What a table's closing rows count.
const TALLIES: &str = "wins win losses ties best better worse worst min max minimum maximum rank ranks count \
    solved hits optimal optima opt gap time pvalue";
const LARGER_IS_BETTER: &str = "profit profits score scores fitness reward rewards revenue gain benefit utility \
    npv improvement improvements clique accuracy quality reliability coverage throughput savings welfare prize hypervolume max maximum maximize \
    maximise maximized maximised maximizing maximising maximization maximisation higher larger";
/// A run that left no value. The numbers are what solvers write for infinity.
const NO_RESULT: &str = "tl tle to timeout timelimit timedout t ml mle mo mem memout oom x f fail failed error \
    err crash crashed inf infinity infeasible infeas unsolved nosolution na nan null none dnf";
const INFINITIES: [f64; 5] = [1e20, 1e30, 1e75, 1e100, f64::MAX];

/// Whether a word of `text` is in the list. Words end at other signs than letters, and where capitals begin.
fn mentions(text: &str, list: &str) -> bool {
    let letters: Vec<char> = text.chars().collect();
    let words = letters.chunk_by(|last, next| {
        last.is_alphabetic()
            && next.is_alphabetic()
            && !(last.is_lowercase() && next.is_uppercase())
    });
    words.filter(|word| word.len() > 1).any(|word| rank(&String::from_iter(word), list).is_some())
}

/// A header without its unit of time, and the seconds in that unit.
pub(super) fn without_unit(header: &str) -> (&str, f64) {
    let bare = header.trim_end_matches([')', ']', '.', ' ']);
    let (name, unit) = bare.rsplit_once(['(', '[', '_', ' ', '/']).unwrap_or((header, ""));
    match &*unit.to_lowercase() {
        "s" | "sec" | "secs" | "seconds" => (name, 1.0),
        "ms" | "msec" | "milliseconds" => (name, 1e-3),
        "min" | "minutes" => (name, 60.0),
        "h" | "hours" => (name, 3600.0),
        _ => (header, 1.0),
    }
}

/// What is left of a header that starts or ends with `word`, as `tabu` is of `obj_tabu` and of `TabuObj`.
pub(super) fn beside<'a>(header: &'a str, word: &str) -> Option<&'a str> {
    let mut cuts =
        header.char_indices().skip(1).zip(header.chars()).filter(|&((_, next), last)| {
            !last.is_alphanumeric()
                || last.is_lowercase() && next.is_uppercase()
                || last.is_alphabetic() && next.is_numeric()
        });
    let rest = cuts.find_map(|((cut, _), _)| {
        let (first, second) = header.split_at(cut);
        let is_letter = word.len() == 1;
        let fits = |own: &str, rest: &str| {
            key(own) == word && (!is_letter || key(rest).parse::<u32>().is_ok())
        };
        [(first, second), (second, first)].into_iter().find(|it| fits(it.0, it.1)).map(|it| it.1)
    })?;
    Some(rest.trim_matches(|it: char| it.is_whitespace() || "_-/:.".contains(it)))
        .filter(|it| !it.is_empty())
}

pub(super) fn is_fact(header: &str) -> bool {
    [FACTS, SECONDS, CLASS, INSTANCE]
        .iter()
        .any(|list| rank(without_unit(header).0, list).is_some())
}

/// Whether it is likelier to head sizes or times than an algorithm, as `n_jobs` and `tabu (s)` are.
pub(super) fn suggests_fact(name: &str) -> bool {
    [FACTS, MEASUREMENTS].iter().any(|list| mentions(name, list))
        || name.starts_with('#')
        || without_unit(name).0 != name
}

/// Whether the name may be that of a fact, a bound or a statistic, as well as of an algorithm.
pub(super) fn may_be_figure(name: &str) -> bool {
    suggests_fact(name)
        || [FIGURES, STATISTICS].iter().any(|list| mentions(name, list))
        || name.len() == 2 && name.ends_with('*')
        || ["LB", "UB"].iter().any(|bound| name.starts_with(bound))
}

/// As the header of a size is, such as `stops`.
pub(super) fn is_plural(name: &str) -> bool {
    name.len() >= 5 && name.ends_with('s') && name.chars().skip(1).all(char::is_lowercase)
}

/// Whether a title announces other figures than objectives.
pub(super) fn announces_other_figures(title: &str) -> bool {
    mentions(title, "time times seconds cpu runtime runtimes gap gaps iterations")
}

pub(super) fn suggests_maximising(text: &str) -> bool {
    mentions(text, LARGER_IS_BETTER) || text.contains('↑') || key(text).contains("presentvalue")
}

/// Whether a row of this name may sum others up, as `Wins` and `avg_50` may.
pub(super) fn may_be_summary(name: &str) -> bool {
    let is_tally = |word: &str| rank(word, TALLIES).is_some();
    name.split([' ', '/', '.', ':', '(', ')']).any(is_tally) || mentions(name, STATISTICS)
}

/// Whether a row of this name sums others up.
pub(super) fn is_summary(name: &str) -> bool {
    let lower = name.to_lowercase();
    let is_phrase = !lower.contains(|it: char| it.is_numeric() || "_/".contains(it));
    let mut words = lower.split([' ', '.', ':', '(']);
    is_phrase
        && (words.any(|word| !word.contains('-') && rank(word, STATISTICS).is_some())
            || ["#", "nb ", "number of "].iter().any(|it| lower.starts_with(it)))
}

/// Whether a cell says that there is no value, as `TL`, `--` and `-inf` do.
pub(super) fn is_no_result(cell: &str) -> bool {
    let key = key(cell);
    key.is_empty() && !cell.starts_with(['=', '*'])
        || rank(&key, NO_RESULT).is_some()
        || cell.parse::<f64>().is_ok_and(|it| INFINITIES.contains(&it.abs()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_algorithms_name_is_found_beside_its_measure() {
        for (header, word, rest) in [
            ("obj_tabu", "obj", Some("tabu")),
            ("ILS / Solution value", "solutionvalue", Some("ILS")),
            ("TabuCost", "cost", Some("Tabu")),
            ("z10", "z", Some("10")),
            ("costly", "cost", None),
            ("z_tabu", "z", None),
        ] {
            assert_eq!(beside(header, word), rest, "{header}");
        }
    }

    #[test]
    fn a_summary_is_told_from_an_instance() {
        assert!(
            ["Average", "Avg.", "Geometric mean", "TOTAL:", "# best"].into_iter().all(is_summary)
        );
        assert!(!["mean-variance", "total_12", "sum 3", "meanvarx"].into_iter().any(is_summary));
    }
}
