/* `refine`: a spacing for each particle. */
#include "check/lower.h"

void bind_refinement(Lowering *lowering) {
    const PlacedList lines = statements_of((ScopeList){&lowering->scopes.problem, 1}, STMT_REFINE);
    if (lines.count) lowering->spacing = add_label(lowering, "spacing");
}

void start_refinement(Lowering *lowering) {
    if (lowering->spacing) start_label(lowering, lowering->spacing, leaf(OP_UNIFORM, SPH_DX));
}

void lower_refinement(Lowering *lowering) {
    const PlacedList lines = statements_of((ScopeList){&lowering->scopes.problem, 1}, STMT_REFINE);
    if (lines.count) error_at(lines.at[0].statement->span, "particles cannot be split or merged");
}
