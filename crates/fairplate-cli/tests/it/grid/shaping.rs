//! The flags that shape the surface reach the solver, and what it chose comes back.

use super::{assert_same_heights, assert_warns, folder, gridded, numbers, scattered, survey};
use crate::support::Folder;

#[test]
fn what_auto_chose_repeats_the_result() {
    let folder = folder();
    for system in ["none", "EPSG:4326"] {
        let (chosen, json) = gridded(&folder, &format!("a.csv --size 31 --crs {system} --auto"));
        assert!(json["cv_rmse"].as_f64().unwrap() > 0.0);
        let (repeated, _) =
            gridded(&folder, &format!("a.csv --size 31 --crs {system} {}", json["flags"].as_str().unwrap()));
        assert_same_heights(&chosen, &repeated, 1e-9);
    }
}

#[test]
fn weights_and_deviations_weigh_points_at_one_position() {
    let folder = Folder::new();
    folder.write("a.csv", "x,y,z,w,s\n1,1,0,4,0.5\n1,1,10,1,1\n");
    for flag in ["--weights w", "--sigma 5"] {
        assert!(
            gridded(&folder, &format!("a.csv -R0/2/0/2 --size 5 {flag}"))
                .0
                .iter()
                .all(|node| (node[2] - 2.0).abs() < 1e-9)
        );
    }
}

#[test]
fn a_slope_tilts_the_plate_through_one_point() {
    let folder = Folder::new();
    folder.write("a.csv", "5,5,1\n").write("slopes.csv", "x,y,dz/dx,dz/dy\n5,5,2,-1\n");
    let (nodes, _) = gridded(&folder, "a.csv -R0/10/0/10 --size 21 --slopes slopes.csv");
    assert!(nodes.iter().all(|&[x, y, z]| (z - (1.0 + 2.0 * (x - 5.0) - (y - 5.0))).abs() < 1e-2));
}

#[test]
fn faults_and_breaklines_come_from_their_files() {
    let folder = Folder::new();
    let rows =
        |height: fn(f64) -> f64| scattered(80).map(|[x, y]| format!("{x},{y},{}\n", height(x))).collect::<String>();
    let (step, ridge) = (|x: f64| f64::from(x > 0.52), |x: f64| 1.0 - (x - 0.52).abs());
    folder.write("step.csv", rows(step)).write("ridge.csv", rows(ridge)).write("line.txt", "0.52 -1 1\n0.52 2 1\n");
    let (nodes, _) = gridded(&folder, "step.csv -R0/1/0/1 --size 21 --faults line.txt");
    assert!(nodes.iter().all(|&[x, _, z]| (z - step(x)).abs() < 1e-3));
    let (nodes, _) = gridded(&folder, "ridge.csv -R0/1/0/1 --size 21 --breaklines line.txt");
    assert!(nodes.iter().all(|&[x, _, z]| (z - ridge(x)).abs() < 3e-3));
}

#[test]
fn the_default_region_holds_a_boundary_around_the_points() {
    let folder = folder();
    folder.write("shore.txt", "-2 -1\n12 -1\n12 13\n-2 13\n");
    assert_eq!(
        numbers(&gridded(&folder, "a.csv --spacing 1 --boundary shore.txt").1["region"]),
        [-2.0, 12.0, -1.0, 13.0]
    );
}

#[test]
fn a_runaway_plate_is_told_of_and_can_be_held() {
    let folder = Folder::new();
    folder.write("a.csv", "0,0,0\n1,0,1\n0,1,1\n1,1,2.5\n");
    let flags = "a.csv -R0/10/0/10 --spacing 0.5";
    assert_warns(&gridded(&folder, flags).1, &["--tension", "--max", "--max-distance"]);
    let highest = |more| gridded(&folder, &format!("{flags} {more}")).0.iter().map(|node| node[2]).fold(0.0, f64::max);
    assert!((2.5..=3.0).contains(&highest("--max 3")) && highest("--max data") <= 2.5);
    let (nodes, _) = gridded(&folder, &format!("{flags} --max-distance 1.1"));
    assert!(
        nodes
            .iter()
            .all(|&[x, y, z]| z.is_nan() == ((x - 1.0).max(x.min(1.0 - x)).hypot((y - 1.0).max(y.min(1.0 - y))) > 1.1))
    );
}

#[test]
fn an_outlier_is_marked_among_the_residuals() {
    let folder = folder();
    folder.write("b.csv", super::survey(400, [0.0; 2], 10.0) + "5,5,900\n");
    folder.run("grid b.csv --size 41 --robust --residuals r.csv").succeeds();
    assert!(folder.read("r.csv").lines().last().unwrap().ends_with(",outlier"));
}

#[test]
fn the_portable_kernels_give_the_same_bits() {
    let folder = Folder::new();
    folder.write("a.csv", survey(2000, [0.0; 2], 10.0)).write("fault.txt", "3 -1\n6 7\n");
    let words = |output: &str| format!("grid a.csv --size 83x70 --faults fault.txt -o {output}");
    folder.run(&words("fastest.xyz")).succeeds();
    assert!(folder.command(&words("portable.xyz")).env("FAIRPLATE_PORTABLE", "1").output().unwrap().status.success());
    assert_eq!(folder.read("fastest.xyz"), folder.read("portable.xyz"));
}

#[test]
fn a_map_has_no_contour_at_a_bound() {
    let places = (0..31 * 31).map(|k| [k % 31 - 15, k / 31 - 15].map(f64::from));
    let soundings = places.filter(|[x, y]| x.hypot(*y) > 4.9).map(|[x, y]| format!("{x} {y} {}\n", 4.7 - x.hypot(y)));
    let folder = Folder::new();
    folder.write("island.xyz", soundings.collect::<String>());
    for (interval, has_contours) in [(5, true), (100, false)] {
        folder.run(&format!("grid island.xyz -I 0.25 --max 0 --contour-interval {interval} -o map.svg")).succeeds();
        assert_eq!(folder.read("map.svg").contains("Contours every"), has_contours);
    }
}
