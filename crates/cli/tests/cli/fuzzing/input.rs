//! What the fuzzer's inputs mean. The fuzzer and the test of its findings share this file.
//!
//! The first line names a problem and perhaps a format, or else `csv`, `xlsx` or `study`. The file follows,
//! and after a line of `====` perhaps a solution.

use std::io::{Cursor, Write};

use matheur_core::{ReadOptions, Registry};
use matheur_lab::Study;
use matheur_report::{Columns, Results};
use matheur_text::decode;

const DIVIDER: &str = "\n====\n";

/// It may refuse anything, but not panic, and what it writes of an instance it must read back.
pub(crate) fn read(registry: &Registry, bytes: &[u8]) {
    let Some(end) = bytes.iter().position(|&it| it == b'\n') else { return };
    let (head, body) = (String::from_utf8_lossy(&bytes[..end]), &bytes[end + 1..]);
    let (name, format) = head.split_once(' ').map_or((&*head, None), |it| (it.0, Some(it.1)));
    if name == "csv" {
        read_table(body);
    }
    let Ok(text) = decode(body) else { return };
    if name == "study" {
        drop(Study::parse("study.toml".as_ref(), &text));
    } else if name == "xlsx" {
        read_table(&workbook(&[("a", &text)]));
    }
    let Ok(family) = registry.family(name) else { return };
    let format = format.filter(|it| family.formats.contains(it)).map(str::to_owned);
    let options = ReadOptions { format, ..ReadOptions::default() };
    let (text, solution) = text.split_once(DIVIDER).unwrap_or((&text, ""));
    (family.is_implied)(text, &options);
    let Ok(instance) = family.load(text, &options) else { return };
    let imported = instance.import(solution).and_then(|it| it.ok()?.solution.ok());
    let solution = imported
        .or(instance.read_solution(solution).and_then(Result::ok))
        .or(solution.parse().ok());
    solution.into_iter().for_each(|it: serde_json::Value| drop(instance.verify(&it)));

    let own = ReadOptions { format: Some(family.formats[0].to_owned()), ..options };
    let written = instance.write();
    if let Err(error) = family.load(&written, &own) {
        panic!("{error} in what we wrote:\n{written}");
    }
}

fn read_table(bytes: &[u8]) {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    drop(Results::imported(&[file.path().to_owned()], &Columns::default()));
}

/// An xlsx file of these sheets, each with its name and the XML of its rows.
pub(crate) fn workbook(sheets: &[(&str, &str)]) -> Vec<u8> {
    const TYPES: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let link = |id: usize, kind: &str, target: &str| {
        format!(r#"<Relationship Id="r{id}" Type="{TYPES}/{kind}" Target="{target}"/>"#)
    };
    let (mut names, mut links, mut members) = (String::new(), String::new(), Vec::new());
    for (id, (name, rows)) in sheets.iter().enumerate() {
        names += &format!(r#"<sheet name="{name}" sheetId="{id}" r:id="r{id}"/>"#);
        links += &link(id, "worksheet", &format!("worksheets/{id}.xml"));
        members.push((
            format!("xl/worksheets/{id}.xml"),
            format!("<worksheet><sheetData>{rows}</sheetData></worksheet>"),
        ));
    }
    let root = link(0, "officeDocument", "xl/workbook.xml");
    members.extend([
        ("_rels/.rels".to_owned(), format!("<Relationships>{root}</Relationships>")),
        (
            "xl/workbook.xml".to_owned(),
            format!(r#"<workbook xmlns:r="{TYPES}"><sheets>{names}</sheets></workbook>"#),
        ),
        (
            "xl/_rels/workbook.xml.rels".to_owned(),
            format!("<Relationships>{links}</Relationships>"),
        ),
    ]);
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in members {
        archive
            .start_file(name, zip::write::SimpleFileOptions::default().compression_level(Some(1)))
            .unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// Small sound inputs. A slash ends a line, and a broken bar starts an XML end tag.
const SEEDS: [&str; 37] = [
    r#"cflp/2 3/9 1/9 2/1/3 4/2/5 6/3/1 2/====/{"open":[0,1],"flows":[[0,0,1],[1,1,0.5],[1,0,0.5],[2,1,1]]}"#,
    r#"cflp orlib/2 1/9 1/9 2/1/3 4/====/{"open":[0]}"#,
    r#"cflp-box avella-boccia/2 3/1 4 7/10 20/1 0/2 2 1/3 3 2/====/{"open":[0,1]}"#,
    r#"cflp-ellipsoid/[DEPOTS]/capacity fixcost/9 5 0 1 2 A/[CUSTOMERS]/7 5 6 A/[MATRIX]/Dim 1 1/10/====/{"open":[0],"flows":[[0,0,1]]}"#,
    r#"sscflp holmberg/2 3/9 1/9 2/1 2 3/4 5 6/7 8 9/====/{"open":[0],"site_of":[0,0,0]}"#,
    "sscflp diaz-fernandez/3 2/1 2/3 4/5 6/1 1 1/5 5/9 9",
    r#"qkp/r/3/1 3 1/4 2/6/0/8/2 8 5/====/{"knapsack_of":[0,null,0]}"#,
    r#"qmkp/knapsacks 2/3/1 3 1/4 2/6/0/8/2 8 5/====/{"knapsack_of":[0,1,0]}"#,
    r#"tsppdh/CUSTOMERS: 2/HANDLING: 0.5 1/CAPACITY: 20/DISTANCES: rounded/STOPS:/0 0 1 2/3 2 4 3/2 5 7 9/====/{"tour":[2,1]}"#,
    "tsppdh/CUSTOMERS: 1/HANDLING: 1/STOPS:/0 0/1 1/MATRIX:/0 1/2 0",
    "upit/NAME: a/TYPE: UPIT/NBLOCKS: 2/OBJECTIVE_FUNCTION:/0 -1/1 3/PRECEDENCES:/0 0/1 1 0/EOF/====/0/1",
    "cpit/MINE/====/0 0 0 1/1 0 1 1",
    r#"cpit-p/MINE/====/{"phases":[[1]],"period_of":[0,0]}"#,
    "pcpsp/NAME: a/TYPE: PCPSP/NBLOCKS: 1/NPERIODS: 1/NDESTINATIONS: 2/NRESOURCE_SIDE_CONSTRAINTS: 1/NGENERAL_SIDE_CONSTRAINTS: 1/\
     DISCOUNT_RATE: 0.1/OBJECTIVE_FUNCTION:/0 1 2/PRECEDENCES:/0 0/RESOURCE_CONSTRAINT_LIMITS:/0 0 I 0 5/RESOURCE_CONSTRAINT_COEFFICIENTS:/0 1 0 1/\
     GENERAL_CONSTRAINT_LIMITS:/0 G 0/GENERAL_CONSTRAINT_COEFFICIENTS:/0 1 0 0 1/EOF/====/0 1 0 1",
    "mip/NAME a/OBJSENSE MAX/ROWS/ N z/ L r/ E e/COLUMNS/ m 'MARKER' 'INTORG'/ x z 2 r 2/ m 'MARKER' 'INTEND'/ y e 1/\
     RHS/ b z -1 r 5/RANGES/ g e -2/BOUNDS/ UP b x 3/ FR b y/ENDATA/====/x 1/y 0",
    r#"mip/max z: x + 3b - .5 y + 1/st/ r: 2 x + 1 =< 16/ 3 <= y <= 5/bounds/ y free/ -inf <= x <= 2e0/general/ x/binary/ b/end/====/{"values":[1,1,4]}"#,
    "mip/\\ SCIP STATISTICS/min/ o: a-b + 2 x[1-2]/\\* constant term = 1 *\\/st/ r: a-b >= 1/lazy constraints 1/ x[1-2] >= 2/user cuts/ a-b <= 9/end/====/\
     Optimal - objective value 5/ 0 a-b 1 0/** 1 x[1-2] 2 0",
    "mip/*SENSE:Maximize/NAME/ROWS/ N z/LAZYCONS/ L r/USERCUTS/ L c/COLUMNS/ x z 1 r 1 $ 2/RHS/ a r 1/ b r 2/BOUNDS/ UP a y -1/ENDATA/====/\
     Model status/Optimal/Objective 1/# Columns -1/x 1 0",
    r#"mip/min/ x/st/ x >= 1/end/====/<CPLEXSolution><header objectiveValue="1">¦header><variable name="x" value="1">¦variable>¦CPLEXSolution>"#,
    r#"mip/min/ x/st/ x >= 1/end/====/{"SolutionInfo":{"ObjVal":1},"Vars":[{"VarName":"x","X":1}]}"#,
    "mip/min/ x/st/ x >= 1/end/====/Columns/Index/ 0 BS 0 inf 1 0 x/Rows/Objective value: 1",
    "ikps/ITEMS: 1/CAPACITY: 9/3 2 1 1/====/objective value: 5/x0 1 (obj:-1)/x1 2 (obj:3)",
    r#"uflp/FILE: a/2 2 0/1 3 1 2/2 4 2 1/====/{"open":[1]}"#,
    r#"scp/2 2/1 1/1 1/2 1 2/====/{"columns":[0]}"#,
    "scp rail/2 2/1 1 1/2 2 1 2",
    r#"srp/MODULES: 1/BUDGETS: 9/PROGRAM: 0.9 1/COMPONENTS: 1/1 0.9 1/====/{"counts":[[1]]}"#,
    r#"rap/SUBSYSTEMS: 1/MOST: 2/BUDGETS: 9 9/COMPONENTS: 1/1 0.9 1 2/====/{"counts":[[2]]}"#,
    r#"ikps/ITEMS: 1/CAPACITY: 9/3 2 1 1/====/{"counts":[2]}"#,
    r#"clsp/1 2/1/100/1 1 1 10/5/6/Legend/====/{"production":[[5,6]]}"#,
    r#"lad/x;y;c/1,5;u;a/2;v;a/?;u;b/4;"v";b/====/{"theories":[[{"class":0,"conditions":[{"attribute":0,"is_above":true,"cut":1}]}],[]]}"#,
    r#"sbh/LENGTH: 6/ACGT/CGTA/====/{"order":[0,1]}"#,
    r#"brp/2 3 3/2 1 2/1 3/====/{"moves":[1]}"#,
    r#"continuous/FUNCTION: ackley/SHIFT: 1 2/====/{"point":[0,1]}"#,
    "csv/,,a,,b,/Problem,BKS,obj,time (ms),obj,time (ms)/p1,1*,2,<3,TL,>4/Average,1,2,3,4,5",
    "csv/ID,z0,t0,z1,t1/p1,1,2,-inf,4",
    r#"xlsx/<row r="1"><c r="A1" t="str"><v>instance¦v>¦c><c r="B1" t="str"><v>a¦v>¦c>¦row><row r="2"><c r="A2" s="1"><v>1¦v>¦c><c r="B2"><f>1+1¦f><v>2¦v>¦c>¦row>"#,
    r#"csv/A title/instance;algorithm;objective;seed;seconds/a;x;"1.234,5";1;2/a;y;3;1;2"#,
];
const MINE: &str = "NAME: a/TYPE: CPIT/NBLOCKS: 2/NPERIODS: 2/NRESOURCE_SIDE_CONSTRAINTS: 1/DISCOUNT_RATE: 0.1/BASAL_RADIUS: 1/SLOPE: 45/\
    OBJECTIVE_FUNCTION:/0 -1/1 3/PRECEDENCES:/0 0/1 1 0/PLACES:/0 0 0 1/1 0 0 0/RESOURCE_CONSTRAINT_LIMITS:/0 0 L 5/0 1 L 5/\
    RESOURCE_CONSTRAINT_COEFFICIENTS:/0 0 1/1 0 1/EOF";

pub(crate) fn seeds(registry: &Registry) -> Vec<String> {
    let mut seeds = Vec::from_iter(
        SEEDS.map(|it| it.replace("MINE", MINE).replace('/', "\n").replace('¦', "</")),
    );
    seeds.push(format!("study\n{}", include_str!("../../../../../examples/grid.toml")));
    // A seed that its reader refuses would leave most of that reader untried.
    for (head, body) in seeds.iter().filter_map(|it| it.split_once('\n')) {
        let (name, format) = head.split_once(' ').map_or((head, None), |it| (it.0, Some(it.1)));
        let options = ReadOptions { format: format.map(str::to_owned), ..ReadOptions::default() };
        let text = body.split(DIVIDER).next().unwrap();
        let error = registry.family(name).ok().and_then(|it| it.load(text, &options).err());
        assert_eq!(error, None, "{head}");
    }
    seeds
}
