/* Runs many commands of tessera-mpi in one launch: `driver FILE`, where each line is a folder to work in, and then a
 * command's words. A % in the folder is the rank. The root prints each one's exit status and error, once it has seen
 * that all ranks have the same.
 *
 * `driver FILE starve` first repeats each while one of the command's own allocations or threads fails on one rank. */
#include "tests/mpi/require.h"
#include "tests/support/faults.h"
#include "tools/tessera/messages.h"
#include "tools/tessera/program.h"

#include <string.h>
#include <unistd.h>

enum { LINE_BYTES = 1024, MAX_WORDS = 64 };

static void require_one_result(const char *line, const tsr_error *own)
{
    tsr_error roots = *own;
    MPI_Bcast(&roots, sizeof roots, MPI_BYTE, 0, MPI_COMM_WORLD);
    require(roots.status == own->status && strcmp(roots.message, own->message) == 0, "%s: '%s' against the root's '%s'",
            line, own->message, roots.message);
}

static tsr_error run(const job *ours, const char *line)
{
    char text[LINE_BYTES], *words[MAX_WORDS + 1] = {0}, *rest = NULL;
    int count = 0;
    snprintf(text, sizeof text, "%s", line);
    while (count < MAX_WORDS && (words[count] = strtok_r(count ? NULL : text, " \n", &rest)))
        count++;
    require(count, "an empty line");
    char *mark = strchr(words[0], '%');
    if (mark)
        *mark = (char)('0' + ours->rank);
    require(chdir(words[0]) == 0, "%s", words[0]);

    request wanted;
    tsr_error error = {0};
    tsr_status status = read_request(count, words, true, &wanted, &error);
    wanted.asked.job = *ours;
    status = accept_request(&wanted, status, &error);
    if (!carry_out(&wanted, status, &error))
        error = (tsr_error){0};
    require_one_result(line, &error);
    require(chdir("..") == 0, "..");
    return error;
}

static void starve(const job *ours, const char *line, uint32_t victim)
{
    int was_reached = 1;
    for (long number = 1; was_reached; number++) {
        const long failing = requests_made() + number, held = resources_held();
        fail_request(ours->rank == victim ? failing : 0);
        const tsr_error error = run(ours, line);
        fail_request(0);
        require(!error.status || error.status == TSR_ERROR_MEMORY, "%s: %s", line, error.message);
        require(resources_held() == held, "%s: a leak after request %ld", line, number);
        was_reached = requests_made() >= failing;
        MPI_Bcast(&was_reached, 1, MPI_INT, (int)victim, MPI_COMM_WORLD);
        require(was_reached || number > 1, "%s: nothing was made to fail", line);
    }
}

int main(int argc, char **argv)
{
    tsr_ranks_info info;
    tsr_ranks *ranks = join_world(&info);
    const job ours = {.ranks = ranks, .rank = info.rank, .rank_count = info.rank_count};
    speak_as_rank(ours.rank);
    FILE *lines = argc > 1 ? fopen(argv[1], "r") : NULL;
    require(lines, "no file of commands");
    for (char line[LINE_BYTES]; fgets(line, sizeof line, lines);) {
        for (uint32_t victim = 0; argc > 2 && victim < ours.rank_count; victim++)
            starve(&ours, line, victim);
        const tsr_error error = run(&ours, line);
        if (ours.rank == 0)
            printf("%d %s\n", end_program(error.status), error.message);
    }
    fclose(lines);
    tsr_ranks_destroy(ranks);
    return MPI_Finalize();
}
