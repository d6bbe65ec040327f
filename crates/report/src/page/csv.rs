//! CSV that a spreadsheet opens without running any of it.

pub fn csv<'a>(
    header: impl IntoIterator<Item = &'a str>,
    rows: impl IntoIterator<Item = Vec<String>>,
) -> String {
    let mut writer = csv::Writer::from_writer(Vec::new());
    let header = header.into_iter().map(str::to_owned).collect();
    for row in std::iter::once(header).chain(rows) {
        writer.write_record(row.into_iter().map(inert)).expect("rows match the header");
    }
    String::from_utf8_lossy(&writer.into_inner().expect("a vector takes any write")).into_owned()
}

fn inert(field: String) -> String {
    let is_formula =
        field.starts_with(['=', '+', '-', '@', '\t', '\r']) && field.parse::<f64>().is_err();
    if is_formula { format!("'{field}") } else { field }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn formulas_are_defused_and_numbers_are_not() {
        let row = ["=1+1", "-2.5", "a,b"].map(str::to_owned).to_vec();
        assert_eq!(csv(["a", "b", "c"], [row]), "a,b,c\n'=1+1,-2.5,\"a,b\"\n");
    }
}
