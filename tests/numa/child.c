/* Forks, and watches the child's output and its end. */
#include "tests/numa/child.h"

#include <linux/filter.h>
#include <linux/seccomp.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

enum { SKIPPED = 77, PATIENCE_SECONDS = 120 };

void run_silent_child(void (*body)(const void *context), const void *context)
{
    FILE *output = tmpfile();
    assert_non_null(output);
    fflush(NULL);
    const pid_t child = fork();
    assert_true(child >= 0);
    if (!child) {
        /* Or else cmocka would catch the failure, and go on to the other tests in the child too. */
        setenv("CMOCKA_TEST_ABORT", "1", 1);
        dup2(fileno(output), STDOUT_FILENO), dup2(fileno(output), STDERR_FILENO);
        alarm(PATIENCE_SECONDS);
        body(context);
        fflush(NULL);
        _exit(0);
    }
    int status = 0;
    assert_int_equal(waitpid(child, &status, 0), child);
    char printed[900] = "";
    rewind(output);
    const size_t length = fread(printed, 1, sizeof printed - 1, output);
    fclose(output);
    if (WIFEXITED(status) && WEXITSTATUS(status) == SKIPPED)
        skip();
    if (status || length)
        fail_msg("the child ended with wait status %d, and printed: %s", status, printed);
}

void refuse_system_call(uint32_t number, uint32_t refusal)
{
    struct sock_filter filter[] = {
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, nr)),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, number, 0, 1),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | refusal),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
    };
    const struct sock_fprog program = {sizeof filter / sizeof *filter, filter};
    if (prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) || prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &program))
        _exit(SKIPPED);
}
