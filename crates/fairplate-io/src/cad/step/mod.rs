//! A surface as one exact B-spline face in a STEP file (AP214).

mod exchange;
mod net;

use std::io::{self, Write};

use fairplate::{Region, Surface};

use super::{CadError, Origin};
use crate::{Crs, Metadata};
use exchange::{Entities, Id, list, real, string};
use net::{Clamped, Net};

/// The part of a surface that lies in a region, as a face whose normal points up.
#[derive(Clone, Debug)]
pub struct Face<'a> {
    surface: &'a Surface,
    region: Region,
    net: Net<'a>,
    origin: Origin,
}

impl<'a> Face<'a> {
    /// The face, unless something keeps the surface from being a single B-spline.
    pub fn new(surface: &'a Surface, region: Region) -> Result<Self, CadError> {
        let domain = surface.domain();
        let [west, east] = [region.west, region.east].map(|x| x.clamp(domain.west, domain.east));
        let [south, north] = [region.south, region.north].map(|y| y.clamp(domain.south, domain.north));
        if west >= east || south >= north {
            return Err(CadError::Outside);
        }
        let region = Region::new(west, east, south, north);
        let net = Net::new(surface, region);
        let ([columns, rows], [low, high]) = (net.size(), surface.bounds());
        let heights = || (0..columns * rows).map(|k| net.point(k % columns, k / columns)[2]);
        let is_cut = surface.barriers().is_some_and(|barriers| !barriers.is_empty());
        Self::check(is_cut, surface.reach().is_some() || heights().any(|z| !z.is_finite()))?;
        if heights().any(|z| z < low || z > high) {
            return Err(CadError::Inexact("the surface is trimmed to --min or --max"));
        }
        let origin = Origin::new([[west, east], [south, north], [0.0; 2]], surface.ground_scale(), false);
        Ok(Self { surface, region, net, origin })
    }

    /// Refuses what is known before the surface is.
    #[doc(hidden)]
    pub fn check(is_cut: bool, has_gaps: bool) -> Result<(), CadError> {
        match (is_cut, has_gaps) {
            (true, _) => Err(CadError::Inexact("the surface is cut by a boundary, faults or breaklines")),
            (_, true) => Err(CadError::Inexact("the surface is empty in places, as with --max-distance")),
            _ => Ok(()),
        }
    }

    /// Where its coordinates are measured from: the world's origin, unless they were degrees.
    pub fn origin(&self) -> Origin {
        self.origin
    }

    /// Writes the file, in the unit of the coordinate system, or millimetres if there is none.
    pub fn write(&self, sink: &mut impl Write, name: &str, metadata: &Metadata) -> io::Result<()> {
        let (name, program) = (string(name), string(concat!("fairplate ", env!("CARGO_PKG_VERSION"))));
        let description = list([string(&metadata.z.to_string()), string(&self.origin.to_string())]);
        writeln!(sink, "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION({description},'2;1');")?;
        // There is no time stamp, so that the same surface gives the same file.
        writeln!(sink, "FILE_NAME({name},'',(''),(''),{program},{program},'');")?;
        writeln!(sink, "FILE_SCHEMA(('AUTOMOTIVE_DESIGN {{ 1 0 10303 214 1 1 1 1 }}'));\nENDSEC;\nDATA;")?;
        let mut out = Entities::new(sink);
        let face = self.write_face(&mut out)?;
        let shell = out.add(format!("OPEN_SHELL('',({face}))"))?;
        let model = out.add(format!("SHELL_BASED_SURFACE_MODEL('',({shell}))"))?;
        let space = write_space(&mut out, metadata)?;
        let shape = out.add(format!("MANIFOLD_SURFACE_SHAPE_REPRESENTATION({name},({model}),{space})"))?;
        write_product(&mut out, &name, shape)?;
        writeln!(sink, "ENDSEC;\nEND-ISO-10303-21;")
    }

    fn write_face(&self, out: &mut Entities) -> io::Result<Id> {
        let [columns, rows] = self.net.size();
        let points = out.points(columns * rows, |k| self.origin.to_model(self.net.point(k / rows, k % rows)))?;
        let points = list(points.chunks(rows).map(list));
        let [[u_repeats, u_knots], [v_repeats, v_knots]] = self.net.knots.each_ref().map(knot_lists);
        let spline = out.add(format!(
            "B_SPLINE_SURFACE_WITH_KNOTS('',3,3,{points},.UNSPECIFIED.,.F.,.F.,.F.,\n\
             {u_repeats},{v_repeats},{u_knots},{v_knots},.UNSPECIFIED.)"
        ))?;
        let plane = out.add(
            "(GEOMETRIC_REPRESENTATION_CONTEXT(2) PARAMETRIC_REPRESENTATION_CONTEXT() REPRESENTATION_CONTEXT('',''))",
        )?;

        let corners = self.region.corners();
        let points = out.points(4, |k| {
            let [x, y] = corners[k];
            self.origin.to_model([x, y, self.surface.height(x, y)])
        })?;
        let vertices: Vec<Id> =
            points.iter().map(|at| out.add(format!("VERTEX_POINT('',{at})"))).collect::<Result<_, _>>()?;
        // Edges run east or north. The loop runs anticlockwise, so it takes the last two backwards.
        let mut edges = Vec::new();
        for (from, to, sense) in [(0, 1, "T"), (1, 2, "T"), (3, 2, "F"), (0, 3, "F")] {
            let ends = [from, to].map(|k| self.surface.frame().to_parameters(corners[k]));
            let curve = self.net.edge(ends);
            let points = out.points(curve.points.len(), |k| self.origin.to_model(curve.points[k]))?;
            let in_space = write_curve(out, &points, &curve.knots)?;
            let span = vec![curve.knots.knots[0], curve.knots.knots[curve.knots.knots.len() - 1]];
            let points = out.points(2, |k| ends[k])?;
            let line = write_curve(out, &points, &Clamped { degree: 1, knots: span, repeats: 1 })?;
            let line = out.add(format!("DEFINITIONAL_REPRESENTATION('',({line}),{plane})"))?;
            let on_spline = out.add(format!("PCURVE('',{spline},{line})"))?;
            let curve = out.add(format!("SURFACE_CURVE('',{in_space},({on_spline}),.PCURVE_S1.)"))?;
            let edge = out.add(format!("EDGE_CURVE('',{},{},{curve},.T.)", vertices[from], vertices[to]))?;
            edges.push(out.add(format!("ORIENTED_EDGE('',*,*,{edge},.{sense}.)"))?);
        }
        let ring = out.add(format!("EDGE_LOOP('',{})", list(edges)))?;
        let bound = out.add(format!("FACE_OUTER_BOUND('',{ring},.T.)"))?;
        let [[a, b], [c, d]] = self.surface.frame().matrix();
        out.add(format!("ADVANCED_FACE('',({bound}),{spline},.{}.)", if a * d > b * c { "T" } else { "F" }))
    }
}

/// How many times each knot counts, and the knots.
fn knot_lists(Clamped { degree, knots, repeats }: &Clamped) -> [String; 2] {
    let repeats = (0..knots.len()).map(|k| if k == 0 || k + 1 == knots.len() { degree + 1 } else { *repeats });
    [list(repeats), list(knots.iter().copied().map(real))]
}

fn write_curve(out: &mut Entities, points: &[Id], knots: &Clamped) -> io::Result<Id> {
    let (degree, points, [repeats, knots]) = (knots.degree, list(points), knot_lists(knots));
    out.add(format!(
        "B_SPLINE_CURVE_WITH_KNOTS('',{degree},{points},.UNSPECIFIED.,.F.,.F.,{repeats},{knots},.UNSPECIFIED.)"
    ))
}

/// The three dimensions that the face lies in, with their units.
fn write_space(out: &mut Entities, metadata: &Metadata) -> io::Result<Id> {
    let metric = |prefix: &str| format!("(LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT({prefix},.METRE.))");
    let length = match metadata.crs.as_ref().and_then(Crs::unit) {
        Some(unit) if unit.metres != 1.0 => {
            let millimetre = out.add(metric(".MILLI."))?;
            let size =
                out.add(format!("LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE({}),{millimetre})", real(1e3 * unit.metres)))?;
            let exponents = out.add("DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.)")?;
            let name = string(&unit.name.to_uppercase());
            out.add(format!("(CONVERSION_BASED_UNIT({name},{size}) LENGTH_UNIT() NAMED_UNIT({exponents}))"))?
        }
        _ => out.add(metric(if metadata.crs.is_some() { "$" } else { ".MILLI." }))?,
    };
    let angle = out.add("(NAMED_UNIT(*) PLANE_ANGLE_UNIT() SI_UNIT($,.RADIAN.))")?;
    let solid_angle = out.add("(NAMED_UNIT(*) SI_UNIT($,.STERADIAN.) SOLID_ANGLE_UNIT())")?;
    let accuracy =
        out.add(format!("UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE(1.E-7),{length},'distance_accuracy_value','')"))?;
    out.add(format!(
        "(GEOMETRIC_REPRESENTATION_CONTEXT(3) GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT(({accuracy})) \
         GLOBAL_UNIT_ASSIGNED_CONTEXT(({length},{angle},{solid_angle})) REPRESENTATION_CONTEXT('',''))"
    ))
}

/// The part that has this shape, which is where readers start.
fn write_product(out: &mut Entities, name: &str, shape: Id) -> io::Result<Id> {
    let application = out.add("APPLICATION_CONTEXT('core data for automotive mechanical design processes')")?;
    out.add(format!(
        "APPLICATION_PROTOCOL_DEFINITION('international standard','automotive_design',2000,{application})"
    ))?;
    let context = out.add(format!("PRODUCT_CONTEXT('',{application},'mechanical')"))?;
    let product = out.add(format!("PRODUCT({name},{name},'',({context}))"))?;
    out.add(format!("PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,({product}))"))?;
    let version = out.add(format!("PRODUCT_DEFINITION_FORMATION('','',{product})"))?;
    let stage = out.add(format!("PRODUCT_DEFINITION_CONTEXT('part definition',{application},'design')"))?;
    let definition = out.add(format!("PRODUCT_DEFINITION('design','',{version},{stage})"))?;
    let of_product = out.add(format!("PRODUCT_DEFINITION_SHAPE('','',{definition})"))?;
    out.add(format!("SHAPE_DEFINITION_REPRESENTATION({of_product},{shape})"))
}
