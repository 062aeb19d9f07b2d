/* HashGraph for C99. Link HashGraph::c, or see `pkg-config hashgraph`. docs/c-and-fortran.md has the rules.
 *
 * Keys and values are bytes, packed one after another, in host or device memory. A call has finished with them when it
 * returns. All calls but the first three are collective, and return the same on all ranks, except as `combine` says. */
#ifndef HASHGRAPH_HASHGRAPH_H
#define HASHGRAPH_HASHGRAPH_H

#include <mpi.h>
#include <stdint.h> /* NOLINT(modernize-deprecated-headers) */

#ifdef __cplusplus
extern "C" {
#endif

/* NOLINTBEGIN(modernize-use-using, modernize-redundant-void-arg, readability-identifier-naming) */

enum { HASHGRAPH_SUCCESS = 0, HASHGRAPH_ERROR = 1, HASHGRAPH_MAX_KEY_BYTES = 64 };

/* Their numbers differ, so that one in the place of the other is an error. */
typedef enum { HASHGRAPH_INT32 = 1, HASHGRAPH_INT64, HASHGRAPH_FLOAT, HASHGRAPH_DOUBLE } hashgraph_type;
typedef enum { HASHGRAPH_SUM = 5, HASHGRAPH_MIN, HASHGRAPH_MAX } hashgraph_op;

typedef struct hashgraph_table hashgraph_table;
typedef struct hashgraph_sharing hashgraph_sharing;

/* Start and end Kokkos, unless the program does. They may nest. Start MPI first. */
int hashgraph_initialize(void);
int hashgraph_finalize(void);

/* The message of this thread's last error. */
char const* hashgraph_last_error(void);

/* Keys may repeat. With `value_bytes` 0 there are no values, and `values` may be NULL. */
int hashgraph_table_create(MPI_Comm comm, void const* keys, void const* values, int64_t n, int key_bytes,
                           int value_bytes, hashgraph_table** out);

int hashgraph_table_count(hashgraph_table const* table, void const* queries, int64_t n, int64_t* counts);

/* Each query's first value, by rank and index, or the one value at `missing`. */
int hashgraph_table_find(hashgraph_table const* table, void const* queries, int64_t n, void* values,
                         void const* missing);

/* Each key ends with one value, the batch's last, and is added if it is new. If these two fail, the table is as it was.
 */
int hashgraph_table_update(hashgraph_table* table, void const* keys, void const* values, int64_t n);
int hashgraph_table_erase(hashgraph_table* table, void const* keys, int64_t n);

/* NULL is no error. */
int hashgraph_table_destroy(hashgraph_table* table);

/* Gives each key one id and one owner. */
int hashgraph_sharing_create(MPI_Comm comm, void const* keys, int64_t n, int key_bytes, hashgraph_sharing** out);

/* Ids run from 0 up to `*size`. Any of the three may be NULL. It does not communicate. */
int hashgraph_sharing_number(hashgraph_sharing const* sharing, int64_t* id_of_each_row, int* owner_of_each_row,
                             int64_t* size);

/* Each row gets the fold of all rows of its key. A row's components are adjacent. Only the ranks that share keys
 * with a rank hear of its error. */
int hashgraph_sharing_combine(hashgraph_sharing const* sharing, void* rows, int components, hashgraph_type type,
                              hashgraph_op op);

int hashgraph_sharing_destroy(hashgraph_sharing* sharing);

/* NOLINTEND(modernize-use-using, modernize-redundant-void-arg, readability-identifier-naming) */

#ifdef __cplusplus
}
#endif

#endif
