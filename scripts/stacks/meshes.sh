# shellcheck shell=bash
# Sharing on real meshes, on the default stack and then on the V100's: METIS's sample, and tetrahedra from Gmsh.
# shellcheck disable=SC2154  # build, root and the rest come from the calling script

# shellcheck source=scripts/stacks/openmp.sh
source "$root/scripts/stacks/openmp.sh"

build=$root/build/openmp
meshes=$root/build/meshes

# tetrahedra NAME SOLID: in 5 parts, with a line for each cell as unit_tests/sharing/test_meshes.cpp reads it.
tetrahedra() {
  echo "SetFactory(\"OpenCASCADE\"); $2; Mesh.MeshSizeMax = 0.12;" >"$meshes/$1.geo"
  quietly gmsh -3 -part 5 -format msh22 "$meshes/$1.geo" -o "$meshes/$1.msh"
  awk '/^.Elements/ { cells = 1 } cells && $2 == 4 { print $7, $(NF - 3), $(NF - 2), $(NF - 1), $NF }' \
    "$meshes/$1.msh" >"$meshes/$1"
}

# check_mesh NAME RANKS CORNERS EULER_CHARACTERISTIC
check_mesh() {
  say "$1 on $2 ranks, with ${build#"$root"/}"
  MESH_FILE=$meshes/$1 MESH_CORNERS=$3 MESH_EULER=$4 launch "$2" "$build/bin/hashgraph-tests" '[mesh]'
}

check_meshes() {
  compile "$build" hashgraph-tests
  check_mesh metis 10 3 -4 # a plate with five holes
  check_mesh ball 5 4 1
  check_mesh ring 5 4 0
}

run_tests() {
  local sample=/usr/share/doc/libmetis-dev/examples/graphs/metis.mesh
  need_debian_12 meshes
  apt_install libmetis-doc gmsh
  mkdir -p "$meshes"
  tail -n +2 "$sample" | paste "$sample.epart.10" - >"$meshes/metis"
  tetrahedra ball 'Sphere(1) = {0, 0, 0, 1}'
  tetrahedra ring 'Torus(1) = {0, 0, 0, 1, 0.4}'
  configure_default -DHASHGRAPH_ENABLE_TESTS=ON
  check_meshes
  load_stack v100
  prepare
  configure_v100
  has_gpu || use_emulator
  check_meshes
}
