//! What tables of results and of reference values share, as people type them: the words of their
//! headers, and the marks of Markdown, HTML and LaTeX in their cells.

use matheur_text::{Cell, ReadError, Row, SEPARATORS, Sheet};

/// The header must be among this many first rows.
const HEADER_ROWS: usize = 50;

/// Headers as [`key`] writes them, the likeliest first. A bar starts a list of less likely ones.
pub const INSTANCE: &str = "instance|instancename instanceid instancefile inst instances|problemname problem|\
    filename file graphname graph dataset benchmark path testcase|name|id";
pub const BEST_KNOWN: &str = "bestknown bestknownvalue bestknownsolution bestknownsolutionvalue \
    bestknownobjective bestknowncost bestknownresult bks bkv bksvalue";
pub const OPTIMUM: &str = "optimum optimumvalue optimalvalue optimalcost optimalobjective optimalsolution \
    optimalsolutionvalue optvalue optval zopt|opt optimal";

/// What may stand around a cell's text.
const WRAPPERS: [(&str, &str); 20] = [
    ("*", "*"),
    ("_", "_"),
    ("`", "`"),
    ("$", "$"),
    ("<b>", "</b>"),
    ("<i>", "</i>"),
    ("<u>", "</u>"),
    ("<ins>", "</ins>"),
    ("<strong>", "</strong>"),
    ("\\textbf{", "}"),
    ("\\textit{", "}"),
    ("\\texttt{", "}"),
    ("\\mathbf{", "}"),
    ("\\bm{", "}"),
    ("\\emph{", "}"),
    ("\\underline{", "}"),
    ("\\bfseries ", ""),
    ("\\bf ", ""),
    ("{", "}"),
    ("", "\\%"),
];
/// What may follow a number to point to a footnote.
const FOOTNOTES: [&str; 8] =
    ["$^*$", "$^{*}$", "$^\\dagger$", "$^{\\dagger}$", "^*", "^{*}", "<sup>*</sup>", "\\*"];

/// Its letters and digits, in lower case.
pub fn key(text: &str) -> String {
    text.chars().filter(|letter| letter.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// How likely a header is to mean what `list` does; 0 is the likeliest.
pub fn rank(header: &str, list: &str) -> Option<usize> {
    let key = key(header);
    list.split('|').position(|words| words.split(' ').any(|word| word == key))
}

/// The text without what makes it bold, underlined or the like.
pub fn unmarked(mut text: &str) -> &str {
    loop {
        let unwrapped =
            WRAPPERS.iter().find_map(|(open, close)| text.strip_prefix(open)?.strip_suffix(close));
        let without_footnote = || {
            let rest = FOOTNOTES.iter().find_map(|mark| text.strip_suffix(mark))?;
            rest.contains(|letter: char| letter.is_ascii_digit()).then_some(rest)
        };
        match without_footnote().or(unwrapped).filter(|rest| !rest.is_empty()) {
            Some(rest) => text = rest.trim(),
            None => return text,
        }
    }
}

/// A cell without its marks. `role` is for errors.
pub fn cell<'a>(row: Row<'a>, column: Option<usize>, role: &'a str) -> Cell<'a> {
    let mut cell = row.cell_at(column, role);
    cell.text = unmarked(cell.text);
    cell
}

/// Whether the row only draws a line, as `| :--- | ---: |` does below a header in Markdown.
pub fn is_rule(row: Row) -> bool {
    row.texts().all(|text| text.chars().all(|letter| "-:=+_ ".contains(letter)))
}

/// The column whose header is the likeliest of `list`.
pub(crate) fn column(header: Row, list: &str) -> Result<Option<usize>, ReadError> {
    let ranks: Vec<_> = header.texts().map(|text| rank(unmarked(text), list)).collect();
    let Some(likeliest) = ranks.iter().flatten().min() else { return Ok(None) };
    let mut places = (0..ranks.len()).filter(|&place| ranks[place] == Some(*likeliest));
    match [places.next(), places.next()].map(|place| (place, cell(header, place, ""))) {
        [(_, first), (Some(_), second)] => Err(second.error(format!(
            "the columns `{}` and `{}` mean the same; keep one of them",
            first.text, second.text
        ))),
        [(place, _), _] => Ok(place),
    }
}

pub(crate) fn instance_name(cell: Cell) -> String {
    cell.text.trim_start_matches("./").replace("\\_", "_")
}

/// A table with one row of headers, which may have titles above it.
pub(crate) struct Table {
    pub(crate) sheet: Sheet,
    /// The header's place among the rows.
    header: usize,
}

impl Table {
    /// The first row in which `columns_of` finds its columns is the header.
    pub(crate) fn find<T>(
        text: &str,
        columns_of: impl Fn(Row) -> Result<Option<T>, ReadError>,
    ) -> Result<Option<(Self, T)>, ReadError> {
        for separator in SEPARATORS {
            let sheet = Sheet::raw(text, separator);
            let columns = |(place, row)| Some(columns_of(row).transpose()?.map(|own| (place, own)));
            let found = sheet.rows().take(HEADER_ROWS).enumerate().find_map(columns);
            if let Some((header, columns)) = found.transpose()? {
                return Ok(Some((Self { sheet, header }, columns)));
            }
        }
        Ok(None)
    }

    /// Its header, and the rows of data. It fails on one that is wider.
    pub(crate) fn rows(&self) -> Result<(Row<'_>, Vec<Row<'_>>), ReadError> {
        let mut rows = self.sheet.rows().skip(self.header);
        let header = rows.next().expect("it was found among them");
        let is_header = |row: Row| row.texts().map(key).eq(header.texts().map(key));
        let rows: Vec<Row> = rows.filter(|&row| !is_rule(row) && !is_header(row)).collect();
        let width = header.texts().rposition(|text| !text.is_empty()).map_or(0, |last| last + 1);
        rows.iter().try_for_each(|row| row.validate_width(width))?;
        Ok((header, rows))
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn marks_go_and_names_stay() {
        for marked in
            ["**`100`**", "$\\mathbf{100}^*$", "{\\bf 100}", "*100*\\*", "\\textbf{100}$^{*}$"]
        {
            assert_eq!(super::unmarked(marked), "100");
        }
        for plain in ["A*", "10^3", "x_1", "*", "~~100~~"] {
            assert_eq!(super::unmarked(plain), plain);
        }
    }
}
