//! A saved surface as any output, on any nodes.

use fairplate::{Barriers, Lattice, Region, Surface, geographic, surface::Frame};
use fairplate_io::saved;

use super::Args;
use crate::{Error, Report, Result, input::InputArgs, output::Scene};

pub(super) fn run(args: &Args, report: &mut Report) -> Result {
    let outputs = args.output.check(&[&args.surface])?;
    if outputs.is_empty() {
        return Err(Error::usage("there is nothing to do; give a file of points, or an output with -o"));
    }
    outputs.warnings().iter().for_each(|warning| report.warn(warning));
    if args.input != InputArgs::default() {
        report.warn("--columns and the other flags for reading points have no effect without a file of points");
    }
    if args.nodes.is_given() && !outputs.use_nodes() {
        report.warn("--region, --spacing, --size and --pixel have no effect on outputs that hold the whole surface");
    }

    let (mut surface, notes) = saved::read(&args.surface)?;
    let own = *surface.lattice();
    let lattice = if args.nodes.is_given() { args.nodes.resample(&own, &notes.metadata, report)? } else { own };
    outputs.check_lattice(&lattice)?;
    let [middle, _] = own.region().centre();
    let turns = geographic::wrap(middle, lattice.region().centre()[0]) - middle;
    if notes.metadata.is_geographic() && turns != 0.0 {
        surface = moved_east(&surface, (turns / 360.0).round() * 360.0)?;
    }
    check_overlap(&surface, &lattice, report)?;

    let title = args.surface.file_name().unwrap_or_default().to_string_lossy();
    let (region, [columns, rows]) = (lattice.region(), lattice.size());
    report.say(format!("sampled {columns} x {rows} nodes over {region}"));
    let scene = Scene { lattice, title: &title, summary: report.summary(), ..Scene::saved(&surface, &notes) };
    outputs.write(&scene)?.iter().for_each(|warning| report.warn(warning));
    report.set("region", [region.west, region.east, region.south, region.north]);
    report.set("size", lattice.size());
    report.set("spacing", lattice.spacing());
    Ok(())
}

fn check_overlap(surface: &Surface, lattice: &Lattice, report: &mut Report) -> Result {
    let (domain, nodes, own) = (surface.domain(), lattice.node_region(), surface.region());
    if (0..2).any(|axis| nodes.high()[axis] < domain.low()[axis] || nodes.low()[axis] > domain.high()[axis]) {
        let region = lattice.region();
        return Err(Error::failed(format!(
            "the region {region} misses the surface, which covers {own}; change --region"
        )));
    }
    if domain.union(nodes) != domain {
        report.warn(format!("the surface covers only {own}, so the nodes beyond that are empty"));
    }
    Ok(())
}

/// The same surface with its longitudes counted in another turn of the globe.
fn moved_east(surface: &Surface, degrees: f64) -> Result<Surface> {
    let shift = |&[x, y]: &[f64; 2]| [x + degrees, y];
    let (own, frame) = (surface.lattice(), surface.frame());
    let region = Region { west: own.region().west + degrees, east: own.region().east + degrees, ..own.region() };
    let lattice =
        if own.is_pixel() { Lattice::of_pixels(region, own.size()) } else { Lattice::new(region, own.size()) };
    let mut moved =
        Surface::new(surface.spline().clone(), Frame::new(shift(&frame.origin()), frame.matrix())?, lattice?)
            .with_ground_scale(surface.ground_scale())?
            .with_bounds(surface.bounds())?;
    if let Some(mut barriers) = surface.barriers().cloned() {
        let Barriers { boundary, faults, creases, .. } = &mut barriers;
        [boundary, faults, creases].into_iter().flatten().flatten().for_each(|vertex| *vertex = shift(vertex));
        moved = moved.with_cuts(barriers, surface.patches().to_vec())?;
    }
    if let Some(reach) = surface.reach() {
        moved = moved.with_reach(reach.positions().iter().map(shift).collect(), reach.distance())?;
    }
    Ok(moved)
}
