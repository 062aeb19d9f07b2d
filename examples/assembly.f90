! In Fortran: numbers the nodes of a chain of elements, sums a force over each, and keeps a directory of the elements.
program assembly
  use, intrinsic :: iso_fortran_env, only: error_unit, int64, real64
  use mpi_f08
  use hashgraph
  implicit none
  integer, parameter :: elements = 1000
  integer(int64) :: nodes(2, elements), total
  real(real64) :: force(3, 2, elements), centres(3, elements), found(3, 2)
  type(hashgraph_sharing) :: sharing
  type(hashgraph_table) :: directory
  integer :: rank, i

  call MPI_Init()
  call MPI_Comm_rank(MPI_COMM_WORLD, rank)
  call check(hashgraph_initialize())
  do i = 1, elements
    nodes(:, i) = rank*elements + [i, i + 1]
    centres(:, i) = [rank, i, 0]
  end do
  force = 0.5_real64

  ! [sharing]
  call check(hashgraph_sharing_create(MPI_COMM_WORLD, nodes, size(nodes), 8, sharing))
  call check(hashgraph_sharing_number(sharing, size=total))
  call check(hashgraph_sharing_combine(sharing, force, 3, HASHGRAPH_DOUBLE, HASHGRAPH_SUM))
  call check(hashgraph_sharing_destroy(sharing))
  ! [sharing]

  ! An element is known by its first node. The integer of `use mpi` serves as a communicator too.
  call check(hashgraph_table_create(MPI_COMM_WORLD%MPI_VAL, nodes(1, :), centres, elements, 8, 24, directory))
  call check(hashgraph_table_find(directory, [total - 1, total], 2, found, [-1.0_real64, -1.0_real64, -1.0_real64]))
  call check(hashgraph_table_destroy(directory))

  if (rank == 0) print "(i0, a, f3.1, a, f3.1, a, i0, a, i0)", total, " nodes, with forces of ", force(1, 1, 1), " and ", &
    force(3, 2, elements), ". The last element is on rank ", nint(found(1, 1)), ", and the next on ", nint(found(1, 2))
  call check(hashgraph_finalize())
  call MPI_Finalize()

contains

  subroutine check(status)
    integer, intent(in) :: status
    if (status == HASHGRAPH_SUCCESS) return
    write (error_unit, "(a)") hashgraph_last_error()
    call MPI_Abort(MPI_COMM_WORLD, 1)
  end subroutine

end program
