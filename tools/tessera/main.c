/* The tessera command. */
#include "tools/tessera/messages.h"
#include "tools/tessera/program.h"
#include "tools/tessera/signals.h"

int main(int argc, char **argv)
{
    request wanted;
    tsr_error error = {0};
    install_signal_handlers();
    tsr_status status = read_request(argc, argv, false, &wanted, &error);
    status = accept_request(&wanted, status, &error);
    status = carry_out(&wanted, status, &error);
    if (status)
        print_failure(&error);
    return end_program(status);
}
