//! One HTML file that shows the surface in three dimensions.
//!
//! Its scripts draw in software, so it needs neither a network nor a graphics card.

mod mesh;
mod model;

pub use mesh::{MeshSubject, mesh_page};

use crate::{Error, Subject};

const TEMPLATE: &str = include_str!("page.html");
const STYLE: &str = include_str!("page.css");
/// The scripts of both kinds of page. Here and below, each comes after those that it imports.
const SHARED_SCRIPTS: [&str; 4] =
    [include_str!("base64.js"), include_str!("elements.js"), include_str!("camera.js"), include_str!("view.js")];

const CONTROLS: &str = include_str!("controls.html");
const SCRIPTS: [&str; 5] = [
    include_str!("model.js"),
    include_str!("depth.js"),
    include_str!("shade.js"),
    include_str!("floor.js"),
    include_str!("main.js"),
];

/// The page, which stays under 10 MB for any grid and any number of points.
pub fn page(subject: &Subject) -> Result<String, Error> {
    Ok(assembled(CONTROLS, &SCRIPTS, &model::json(subject)?))
}

fn assembled(controls: &str, scripts: &[&str], model: &serde_json::Value) -> String {
    // Users' text is only in this JSON. With no `<` in it, it can't end its element.
    let model = model.to_string().replace('<', "\\u003c");
    let lines = SHARED_SCRIPTS.iter().chain(scripts).flat_map(|script| script.lines());
    let script = lines.filter(|line| !line.starts_with("import ")).collect::<Vec<_>>().join("\n");
    let page = TEMPLATE.replace("/* style */", STYLE).replace("/* controls */", controls);
    page.replace("/* script */", &script).replace("/* model */", &model)
}
