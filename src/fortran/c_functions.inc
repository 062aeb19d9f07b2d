! The C functions, as the module calls them.
  interface
    integer(c_int) function hashgraph_initialize() &
      bind(c, name="hashgraph_initialize")
      import
    end function

    integer(c_int) function hashgraph_finalize() &
      bind(c, name="hashgraph_finalize")
      import
    end function

    type(c_ptr) function c_last_error() &
      bind(c, name="hashgraph_last_error")
      import
    end function

    integer(c_size_t) function c_length(text) &
      bind(c, name="strlen")
      import
      type(c_ptr), value :: text
    end function

    integer(c_int) function c_table_create(comm, keys, values, n, key_bytes, value_bytes, out) &
      bind(c, name="hashgraph_detail_table_create")
      import
      integer(c_int), value :: comm, key_bytes, value_bytes
      type(*), intent(in) :: keys(*)
      type(*), intent(in), optional :: values(*)
      integer(c_int64_t), value :: n
      type(c_ptr), intent(out) :: out
    end function

    integer(c_int) function c_table_count(handle, keys, n, counts) &
      bind(c, name="hashgraph_table_count")
      import
      type(c_ptr), value :: handle
      type(*), intent(in) :: keys(*)
      integer(c_int64_t), value :: n
      integer(c_int64_t), intent(out) :: counts(*)
    end function

    integer(c_int) function c_table_find(handle, keys, n, values, missing) &
      bind(c, name="hashgraph_table_find")
      import
      type(c_ptr), value :: handle, missing
      type(*), intent(in) :: keys(*)
      integer(c_int64_t), value :: n
      type(*), intent(inout) :: values(*)
    end function

    integer(c_int) function c_table_update(handle, keys, values, n) &
      bind(c, name="hashgraph_table_update")
      import
      type(c_ptr), value :: handle
      type(*), intent(in) :: keys(*)
      type(*), intent(in), optional :: values(*)
      integer(c_int64_t), value :: n
    end function

    integer(c_int) function c_table_erase(handle, keys, n) &
      bind(c, name="hashgraph_table_erase")
      import
      type(c_ptr), value :: handle
      type(*), intent(in) :: keys(*)
      integer(c_int64_t), value :: n
    end function

    integer(c_int) function c_table_destroy(handle) &
      bind(c, name="hashgraph_table_destroy")
      import
      type(c_ptr), value :: handle
    end function

    integer(c_int) function c_sharing_create(comm, keys, n, key_bytes, out) &
      bind(c, name="hashgraph_detail_sharing_create")
      import
      integer(c_int), value :: comm, key_bytes
      type(*), intent(in) :: keys(*)
      integer(c_int64_t), value :: n
      type(c_ptr), intent(out) :: out
    end function

    integer(c_int) function c_sharing_number(handle, ids, owners, size) &
      bind(c, name="hashgraph_sharing_number")
      import
      type(c_ptr), value :: handle
      integer(c_int64_t), intent(out), optional :: ids(*), size
      integer(c_int), intent(out), optional :: owners(*)
    end function

    integer(c_int) function c_sharing_combine(handle, rows, components, type, op) &
      bind(c, name="hashgraph_sharing_combine")
      import
      type(c_ptr), value :: handle
      type(*), intent(inout) :: rows(*)
      integer(c_int), value :: components, type, op
    end function

    integer(c_int) function c_sharing_destroy(handle) &
      bind(c, name="hashgraph_sharing_destroy")
      import
      type(c_ptr), value :: handle
    end function
  end interface
