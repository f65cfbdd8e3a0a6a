"""Opens a mesh with trimesh, and prints as JSON what it finds there."""

import json
import sys

import trimesh

mesh = trimesh.load_mesh(sys.argv[1])
found = {
    "triangles": len(mesh.faces),
    "closed": bool(mesh.is_watertight and mesh.is_winding_consistent),
    "volume": float(mesh.volume),
    "facing_up": bool((mesh.face_normals[:, 2] > 0).all()),
    "bounds": mesh.bounds.tolist(),
}
print(json.dumps(found))
