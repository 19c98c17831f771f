/* tessera view: chooses the front end. */
#include "tools/tessera/commands.h"
#include "tools/viewer/web/server.h"
#include "tools/viewer/window/window.h"

tsr_status run_view(const settings *asked, tsr_error *error)
{
    return asked->serve.given ? serve_viewer(asked, error) : run_window(asked, error);
}
