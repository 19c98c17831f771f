/* MPI as a transport. It holds nothing but handles, and those fit in the context and the tickets themselves. */
#include "base/error.h"

#include <string.h>
#include <tessera/mpi.h>

_Static_assert(sizeof(MPI_Comm) <= sizeof(void *) && sizeof(MPI_Request) <= sizeof(uint64_t), "handles must fit");

static MPI_Comm communicator_in(void *context)
{
    MPI_Comm communicator;
    memcpy(&communicator, &context, sizeof(MPI_Comm));
    return communicator;
}

/* The analyser cannot follow a request into its ticket. */
// NOLINTBEGIN(clang-analyzer-optin.mpi.MPI-Checker)
typedef union handle {
    uint64_t ticket;
    MPI_Request request;
} handle;

static uint64_t send_bytes(void *context, uint32_t to, uint32_t tag, const void *data, size_t bytes)
{
    handle started = {0};
    MPI_Isend(data, (int)bytes, MPI_BYTE, (int)to, (int)tag, communicator_in(context), &started.request);
    return started.ticket;
}

static uint64_t receive_bytes(void *context, uint32_t from, uint32_t tag, void *data, size_t room_bytes)
{
    handle started = {0};
    MPI_Irecv(data, (int)room_bytes, MPI_BYTE, (int)from, (int)tag, communicator_in(context), &started.request);
    return started.ticket;
}
// NOLINTEND(clang-analyzer-optin.mpi.MPI-Checker)

static bool test_request(void *context, uint64_t ticket, size_t *bytes)
{
    (void)context;
    int is_done = 0, count = 0;
    MPI_Status status = {0};
    MPI_Test(&(handle){.ticket = ticket}.request, &is_done, &status);
    if (is_done)
        MPI_Get_count(&status, MPI_BYTE, &count);
    *bytes = count > 0 ? (size_t)count : 0;
    return is_done;
}

static void free_communicator(void *context)
{
    int is_finalised = 0;
    MPI_Finalized(&is_finalised);
    if (!is_finalised)
        MPI_Comm_free(&(MPI_Comm){communicator_in(context)});
}

static tsr_status check_mpi(MPI_Comm communicator, tsr_error *error)
{
    int is_initialised = 0, is_finalised = 0, level = 0, is_main = 0, is_inter = 0;
    MPI_Initialized(&is_initialised);
    MPI_Finalized(&is_finalised);
    if (!is_initialised || is_finalised)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "MPI has %s",
                        is_finalised ? "been finalised" : "not been initialised");
    MPI_Query_thread(&level);
    MPI_Is_thread_main(&is_main);
    if (level <= MPI_THREAD_FUNNELED && !is_main)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "at this thread level, only MPI's main thread may create ranks");
    if (communicator != MPI_COMM_NULL)
        MPI_Comm_test_inter(communicator, &is_inter);
    if (communicator == MPI_COMM_NULL || is_inter)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "the communicator is %s",
                        is_inter ? "an intercommunicator" : "MPI_COMM_NULL");
    return TSR_OK;
}

tsr_status tsr_mpi_ranks_create(MPI_Comm communicator, tsr_ranks **ranks, tsr_error *error)
{
    TSR_REQUIRE(ranks, error);
    *ranks = NULL;
    TSR_TRY(check_mpi(communicator, error));
    MPI_Comm own = MPI_COMM_NULL;
    if (MPI_Comm_dup(communicator, &own) != MPI_SUCCESS)
        return tsr_fail(error, TSR_ERROR_SYSTEM, "MPI could not duplicate the communicator");
    /* After a failed send, some rank would wait for ever. */
    MPI_Comm_set_errhandler(own, MPI_ERRORS_ARE_FATAL);
    int rank = 0, count = 0;
    MPI_Comm_rank(own, &rank);
    MPI_Comm_size(own, &count);
    tsr_transport_desc transport = {
        TSR_DESC(tsr_transport_desc), .rank = (uint32_t)rank, .rank_count = (uint32_t)count, .send = send_bytes,
        .receive = receive_bytes,     .test = test_request,   .destroy = free_communicator};
    memcpy(&transport.context, &own, sizeof(MPI_Comm));
    return tsr_ranks_create(&transport, ranks, error);
}
