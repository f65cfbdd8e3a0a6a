//! A table whose cells are our figures beside printed ones.

use std::io::{self, Write};

use serde::Serialize;

#[derive(Debug, Serialize)]
pub(super) struct Table {
    title: &'static str,
    columns: Vec<&'static str>,
    rows: Vec<Row>,
    /// Why some figures can't be reproduced.
    note: Option<&'static str>,
}

#[derive(Debug, Serialize)]
struct Row {
    label: String,
    cells: Vec<Cell>,
}

#[derive(Debug, Serialize)]
struct Cell {
    ours: f64,
    /// As it is printed, such as `0.0080`, `1.71e-4` or `<1e-6`.
    paper: &'static str,
    agrees: bool,
    #[serde(skip)]
    text: String,
}

impl Table {
    pub fn new(title: &'static str, columns: &[&'static str]) -> Self {
        Self { title, columns: columns.to_vec(), rows: Vec::new(), note: None }
    }

    pub fn with_note(self, note: &'static str) -> Self {
        Self { note: Some(note), ..self }
    }

    /// Adds our figures, and the paper's parted by spaces.
    pub fn row(&mut self, label: impl ToString, ours: impl IntoIterator<Item = f64>, paper: &'static str) {
        let cells = ours.into_iter().zip(paper.split(' ')).map(|(ours, paper)| Cell::new(ours.abs(), paper)).collect();
        self.rows.push(Row { label: label.to_string(), cells });
    }

    pub fn agreements(&self) -> impl Iterator<Item = bool> {
        self.rows.iter().flat_map(|row| &row.cells).map(|cell| cell.agrees)
    }

    /// Prints it as Markdown, with its columns aligned.
    pub fn print(&self, out: &mut dyn Write) -> io::Result<()> {
        let head: Vec<&str> = [""].into_iter().chain(self.columns.iter().copied()).collect();
        let body = self.rows.iter().map(|row| [&row.label].into_iter().chain(row.cells.iter().map(|cell| &cell.text)));
        let mut lines: Vec<Vec<&str>> =
            [head].into_iter().chain(body.map(|row| row.map(String::as_str).collect())).collect();
        let width = |column: usize| lines.iter().map(|line| line[column].chars().count()).max().unwrap_or(0);
        let rules: Vec<String> = (0..=self.columns.len()).map(|column| "-".repeat(width(column))).collect();
        lines.insert(1, rules.iter().map(String::as_str).collect());
        writeln!(out, "\n## {}\n", self.title)?;
        for line in lines {
            line.iter().zip(&rules).try_for_each(|(text, rule)| write!(out, "| {text:0$} ", rule.len()))?;
            writeln!(out, "|")?;
        }
        self.note.map_or(Ok(()), |note| writeln!(out, "\n{note}"))
    }
}

impl Cell {
    fn new(ours: f64, paper: &'static str) -> Self {
        let figure = paper.trim_start_matches('<');
        let (digits, exponent) = figure.split_once('e').unwrap_or((figure, "0"));
        // A bare 0 or 1 is exact, so it is held to as many decimals as any other figure.
        let decimals = digits.split_once('.').map_or(if digits == figure { 6 } else { 1 }, |(_, tail)| tail.len());
        let unit = 10f64.powi(exponent.parse().unwrap_or(0) - decimals as i32);
        let value: f64 = figure.parse().unwrap_or(f64::NAN);
        let agrees = if figure == paper { (ours - value).abs() <= unit } else { ours < value };
        let shown = if digits == figure { format!("{ours:.decimals$}") } else { format!("{ours:.decimals$e}") };
        Self { ours, paper, agrees, text: format!("{shown} / {paper}{}", if agrees { "" } else { " *" }) }
    }
}
