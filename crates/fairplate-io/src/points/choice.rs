//! Which columns of a table are x, y and z.

use super::ReadOptions;
use crate::{
    Result, Table,
    table::{
        Column,
        names::{Role, is_everyday_word, is_identifier},
        record::SPACES,
    },
};

const AXES: [&str; 3] = ["x", "y", "z"];

/// The columns of x, y, z and the weighting, as far as they are wanted; and perhaps a warning.
pub(super) fn choose(table: &Table, options: &ReadOptions) -> Result<([Option<Column>; 4], Option<String>)> {
    let axes = if options.positions_only { 2 } else { 3 };
    let mut choice = Choice { table, picks: [None; 4], axes };
    // A single name is that of the heights.
    let first = axes.saturating_sub(options.columns.len());
    for (pick, wanted) in choice.picks[first..axes].iter_mut().zip(&options.columns) {
        *pick = Some(table.find(wanted)?);
    }
    choice.picks[3] = options.weighting.as_ref().map(|weighting| table.find(weighting.column())).transpose()?;

    let mut warning = None;
    if first > 0 {
        choice.check_header()?;
        choice.by_name()?;
        let by_order = choice.picks[0].is_none() && choice.picks[1].is_none();
        warning = choice.by_order()?.or_else(|| choice.doubt_of_a_title());
        if options.y_first && by_order {
            choice.picks.swap(0, 1);
        } else if options.y_first {
            warning.get_or_insert_with(|| "--y-first has no effect, because the header names the axes".to_owned());
        }
    } else if options.y_first {
        choice.picks.swap(0, 1);
    }
    match choice.picks {
        [Some(x), Some(y), ..] if x.index == y.index => {
            Err(table.error(format!("column {} is both x and y; name two columns in --columns", x.title())))
        }
        picks => Ok((picks.map(Option::<&Column>::cloned), warning)),
    }
}

struct Choice<'a> {
    table: &'a Table,
    picks: [Option<&'a Column>; 4],
    axes: usize,
}

impl<'a> Choice<'a> {
    fn ask<T>(&self, doubt: impl std::fmt::Display) -> Result<T> {
        let flag = AXES[..self.axes].join(",").to_uppercase();
        Err(self.table.error(format!("{doubt}; say which to take with --columns {flag} ({})", self.table.contents())))
    }

    fn is_free(&self, column: &Column) -> bool {
        self.picks.iter().flatten().all(|pick| pick.index != column.index)
    }

    /// Numbers beyond the header's last name may be the fractions of numbers that commas have split.
    fn check_header(&self) -> Result {
        let (columns, named) = (&self.table.layout.columns, self.table.layout.named);
        let is_split = self.table.layout.delimiter == b','
            && columns.len() > 3
            && named == 0
            && columns[1..3].iter().any(|column| column.has_leading_zeros);
        if is_split {
            self.ask(
                "commas seem to stand both within numbers and between them. If so, part the columns with semicolons",
            )
        } else if named > 0 && named < self.table.layout.width.unwrap_or(0) && columns[named].is_numeric {
            self.ask(format!(
                "the header names {named} columns, and the rows have {} values. If the numbers hold decimal commas, \
                 part the columns with semicolons",
                columns.len()
            ))
        } else {
            Ok(())
        }
    }

    fn by_name(&mut self) -> Result {
        for (axis, name) in AXES.into_iter().enumerate().take(self.axes) {
            let role =
                |column: &'a Column| Some((Role::of(&column.name).filter(|role| role.axis == axis)?.doubt, column));
            let mut found: Vec<_> =
                self.table.layout.columns.iter().filter(|it| self.is_free(it)).filter_map(role).collect();
            // A lone letter may name anything, so it must at least stand over numbers.
            found.retain(|(doubt, column)| *doubt < 2 || (column.is_numeric && !column.counts_up));
            found.sort_by_key(|(doubt, _)| *doubt);
            match found[..] {
                _ if self.picks[axis].is_some() => {}
                [(doubt, first), (next, second), ..] if doubt == next => {
                    return self.ask(format!("both {} and {} could be {name}", first.title(), second.title()));
                }
                _ => self.picks[axis] = found.first().map(|(_, column)| *column),
            }
        }
        Ok(())
    }

    /// `North East Basin` reads as a header that puts y first, just as `North East Gold` does.
    fn doubt_of_a_title(&self) -> Option<String> {
        let [Some(x), Some(y), Some(z), _] = self.picks else { return None };
        let is_prose =
            self.table.layout.delimiter == SPACES && is_everyday_word(&y.name) && Role::of(&z.name).is_none();
        (is_prose && y.index < x.index && y.name.len() > 1).then(|| {
            format!("took column {} for y; if those words are a title and no header, pass --columns 1,2,3", y.title())
        })
    }

    /// Fills the axes that no name has settled from the columns of numbers, in their order.
    fn by_order(&mut self) -> Result<Option<String>> {
        let open: Vec<usize> = (0..self.axes).filter(|&axis| self.picks[axis].is_none()).collect();
        let (columns, has_header) = (&self.table.layout.columns, self.table.layout.named > 0);
        let measures = |column: &&Column| column.is_numeric && !(has_header && is_identifier(&column.name));
        // Where too few columns look like measurements, reading them will tell what is wrong.
        let tests: [&dyn Fn(&&Column) -> bool; 3] = [&measures, &|column| column.is_numeric, &|_| true];
        let passing =
            |test: &&dyn Fn(&&Column) -> bool| columns.iter().filter(|it| self.is_free(it)).filter(test).collect();
        let Some(free): Option<Vec<&Column>> = tests.iter().map(passing).find(|free: &Vec<_>| free.len() >= open.len())
        else {
            let needed = AXES[..self.axes].join(", ");
            return Err(self.table.error(format!("there are too few columns for {needed}: {}", self.table.contents())));
        };
        let (taken, left) = free.split_at(open.len());
        open.iter().zip(taken).for_each(|(&axis, &column)| self.picks[axis] = Some(column));

        let (Some(last), Some(next)) = (taken.last(), left.first()) else { return Ok(None) };
        let names_position = open.first() == Some(&2);
        let order: Vec<usize> = self.picks[..self.axes].iter().flatten().map(|pick| pick.index).collect();
        let in_order = if names_position { order[0].max(order[1]) < order[2] } else { order.is_sorted() };
        if let Some(counter) = taken.iter().find(|column| column.counts_up) {
            self.ask(format!("column {} counts up like point numbers", counter.title()))
        } else if has_header && !in_order {
            self.ask(format!("the header does not tell which column is {}", AXES[open[0]]))
        } else {
            Ok((has_header && self.axes == 3 && open.contains(&2)).then(|| {
                let (last, next) = (last.title(), next.title());
                format!("took column {last} for the heights; choose another, such as {next}, with --columns")
            }))
        }
    }
}
