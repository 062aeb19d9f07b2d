! HashGraph for Fortran: the functions of <hashgraph/hashgraph.h>, under their names.
!
! `comm` is the integer of `mpi` or the type of `mpi_f08`, and `n` an integer of either usual kind. Arrays may have any
! type and rank. Where C takes NULL, leave the argument out. Like mpi_f08, this needs the assumed types of TS 29113.
module hashgraph
  use, intrinsic :: iso_c_binding
  use mpi_f08, only: MPI_Comm
  implicit none
  private

  integer, parameter, public :: HASHGRAPH_SUCCESS = 0, HASHGRAPH_ERROR = 1, HASHGRAPH_MAX_KEY_BYTES = 64
  integer, parameter, public :: HASHGRAPH_INT32 = 1, HASHGRAPH_INT64 = 2, HASHGRAPH_FLOAT = 3, HASHGRAPH_DOUBLE = 4
  integer, parameter, public :: HASHGRAPH_SUM = 5, HASHGRAPH_MIN = 6, HASHGRAPH_MAX = 7

  type, public :: hashgraph_table
    type(c_ptr), private :: handle = c_null_ptr
  end type

  type, public :: hashgraph_sharing
    type(c_ptr), private :: handle = c_null_ptr
  end type

  public :: hashgraph_initialize, hashgraph_finalize, hashgraph_last_error
  public :: hashgraph_table_create, hashgraph_table_count, hashgraph_table_find, hashgraph_table_update
  public :: hashgraph_table_erase, hashgraph_table_destroy
  public :: hashgraph_sharing_create, hashgraph_sharing_number, hashgraph_sharing_combine, hashgraph_sharing_destroy

  include "c_functions.inc"

contains

  ! For any other type, these two give what the C function refuses.
  integer(c_int) function handle_of(comm)
    class(*), intent(in) :: comm
    handle_of = -1
    select type (comm)
    type is (integer)
      handle_of = comm
    class default
      ! No guard may name an interoperable type.
      if (storage_size(comm) == storage_size(MPI_Comm(0))) handle_of = transfer(comm, handle_of)
    end select
  end function

  integer(c_int64_t) function size_of(n)
    class(*), intent(in) :: n
    size_of = -1
    select type (n)
    type is (integer(c_int32_t))
      size_of = n
    type is (integer(c_int64_t))
      size_of = n
    end select
  end function

  function hashgraph_last_error() result(message)
    character(:), allocatable :: message
    character(kind=c_char), pointer :: letters(:)
    call c_f_pointer(c_last_error(), letters, [c_length(c_last_error())])
    allocate (character(size(letters)) :: message)
    message = transfer(letters, message)
  end function

  integer function hashgraph_table_create(comm, keys, values, n, key_bytes, value_bytes, out) result(status)
    class(*), intent(in) :: comm, n
    type(*), intent(in) :: keys(*)
    type(*), intent(in), optional :: values(*)
    integer, intent(in) :: key_bytes, value_bytes
    type(hashgraph_table), intent(out) :: out
    status = c_table_create(handle_of(comm), keys, values, size_of(n), key_bytes, value_bytes, out%handle)
  end function

  integer function hashgraph_table_count(table, queries, n, counts) result(status)
    type(hashgraph_table), intent(in) :: table
    type(*), intent(in) :: queries(*)
    class(*), intent(in) :: n
    integer(c_int64_t), intent(out) :: counts(*)
    status = c_table_count(table%handle, queries, size_of(n), counts)
  end function

  integer function hashgraph_table_find(table, queries, n, values, missing) result(status)
    type(hashgraph_table), intent(in) :: table
    type(*), intent(in) :: queries(*)
    class(*), intent(in) :: n
    type(*), intent(inout) :: values(*)
    type(*), intent(in), contiguous, target :: missing(..)
    status = c_table_find(table%handle, queries, size_of(n), values, c_loc(missing))
  end function

  integer function hashgraph_table_update(table, keys, values, n) result(status)
    type(hashgraph_table), intent(inout) :: table
    type(*), intent(in) :: keys(*)
    type(*), intent(in), optional :: values(*)
    class(*), intent(in) :: n
    status = c_table_update(table%handle, keys, values, size_of(n))
  end function

  integer function hashgraph_table_erase(table, keys, n) result(status)
    type(hashgraph_table), intent(inout) :: table
    type(*), intent(in) :: keys(*)
    class(*), intent(in) :: n
    status = c_table_erase(table%handle, keys, size_of(n))
  end function

  integer function hashgraph_table_destroy(table) result(status)
    type(hashgraph_table), intent(inout) :: table
    status = c_table_destroy(table%handle)
    table%handle = c_null_ptr
  end function

  integer function hashgraph_sharing_create(comm, keys, n, key_bytes, out) result(status)
    class(*), intent(in) :: comm, n
    type(*), intent(in) :: keys(*)
    integer, intent(in) :: key_bytes
    type(hashgraph_sharing), intent(out) :: out
    status = c_sharing_create(handle_of(comm), keys, size_of(n), key_bytes, out%handle)
  end function

  integer function hashgraph_sharing_number(sharing, id_of_each_row, owner_of_each_row, size) result(status)
    type(hashgraph_sharing), intent(in) :: sharing
    integer(c_int64_t), intent(out), optional :: id_of_each_row(*), size
    integer(c_int), intent(out), optional :: owner_of_each_row(*)
    status = c_sharing_number(sharing%handle, id_of_each_row, owner_of_each_row, size)
  end function

  integer function hashgraph_sharing_combine(sharing, rows, components, type, op) result(status)
    type(hashgraph_sharing), intent(in) :: sharing
    type(*), intent(inout) :: rows(*)
    integer, intent(in) :: components, type, op
    status = c_sharing_combine(sharing%handle, rows, components, type, op)
  end function

  integer function hashgraph_sharing_destroy(sharing) result(status)
    type(hashgraph_sharing), intent(inout) :: sharing
    status = c_sharing_destroy(sharing%handle)
    sharing%handle = c_null_ptr
  end function

end module
