/* What is done to a sparse layer around its kernels. */
#include "composite/exchange/sparse.h"

#include <string.h>

#define TABLE(isa)                                                                                                     \
    {tsr_survey_##isa,   tsr_import_##isa, tsr_pack_##isa,   tsr_pack_foreign_##isa,                                   \
     tsr_dispatch_##isa, tsr_unpack_##isa, tsr_settle_##isa, tsr_fill_##isa},

const tsr_sparse_kernels tsr_sparse_kernel_tables[TSR_ISA_COUNT] = {TSR_EACH_ISA(TABLE)};

void tsr_sparse_widen(const tsr_sparse *sparse, const tsr_composite_kernels *kernels, tsr_runs runs)
{
    const tsr_layer *layer = &sparse->layer;
    for (uint32_t run = runs.first; run < runs.first + runs.count; run++) {
        const tsr_rect rect = tsr_run_rect(sparse, run);
        const size_t count = (size_t)tsr_rect_width(rect);
        for (uint32_t sample = 0; sample < layer->samples; sample++) {
            const size_t at = tsr_layer_offset(layer, sample, rect.left, rect.top);
            for (size_t channel = 0; channel < 4; channel++)
                memset(layer->wide + channel * layer->wide_stride + at, 0, count * sizeof *layer->wide);
            kernels->blend_straight((tsr_blend_run){layer->wide + at, layer->wide_stride}, layer->color + at, count);
        }
    }
}

static void blend_over_background(const tsr_layer *run, const tsr_composite_kernels *kernels, uint32_t background)
{
    uint32_t beneath[TSR_RUN_PIXELS];
    for (size_t x = 0; x < TSR_RUN_PIXELS; x++)
        beneath[x] = background;
    for (uint32_t sample = 0; sample < run->samples; sample++) {
        const tsr_layer planes = tsr_layer_sample(run, sample);
        const tsr_blend_run sums = {planes.wide, planes.wide_stride};
        kernels->blend_straight(sums, beneath, (size_t)tsr_rect_width(run->rect));
        kernels->blend_end(sums, planes.color, (size_t)tsr_rect_width(run->rect));
    }
}

/* Inactive pixels need a value only in runs that are resolved, or that stay. */
void tsr_sparse_finish(const tsr_sparse *sparse, const tsr_sparse_kernels *kernels, const tsr_target *target,
                       tsr_cargo merged, tsr_cargo finished, tsr_runs runs, bool stays)
{
    const bool changes = merged.samples > 1 || merged.rule == TSR_RULE_BLEND || target->wants_depth;
    tsr_target resolver = *target;
    resolver.output.top_row = NULL;
    for (uint32_t run = runs.first; changes && run < runs.first + runs.count; run++) {
        uint64_t *masks = tsr_run_masks(sparse, run), any = 0;
        for (uint32_t sample = 0; sample < merged.samples; sample++)
            any |= masks[sample];
        if (!any)
            continue;
        kernels->fill(sparse, merged, (tsr_runs){run, 1});
        const tsr_layer window = tsr_layer_window(&sparse->layer, tsr_run_rect(sparse, run));
        if (merged.rule == TSR_RULE_BLEND)
            blend_over_background(&window, target->kernels, sparse->background);
        tsr_resolve(&resolver, &window);
        masks[0] = any;
    }
    if (stays)
        kernels->fill(sparse, finished, runs);
}

void tsr_sparse_export(const tsr_sparse *sparse, const tsr_output *output, tsr_runs runs)
{
    while (output->top_row && runs.count) {
        const tsr_runs row = tsr_runs_in_first_row(sparse, runs);
        const tsr_layer window = tsr_layer_window(&sparse->layer, tsr_runs_rect(sparse, row));
        tsr_layer_export(&window, output);
        runs.first += row.count, runs.count -= row.count;
    }
}
