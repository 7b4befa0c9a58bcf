#include "tools/ufctl/context.h"

int main(int argc, char** argv) {
  uf::ctl::Context context;
  return uf::run_program(
      "ufctl", "Use, inspect and run a ufstore, the distributed union-find store.", argc, argv,
      [&](uf::Flags program) {
        context.declare(program);
        add_pair_commands(program, context);
        add_dedup_commands(program, context);
        add_key_commands(program, context);
        add_edge_commands(program, context);
        add_inspect_commands(program, context);
        add_cluster_commands(program, context);
        add_backup_commands(program, context);
        add_purge_command(program, context);
        add_dump_node_command(program, context);
        add_simulate_commands(program, context);
        uf::ctl::add_completion_command(program);
        program.examples(
            "  ufctl components pairs.csv > sets.csv   # pairs in, sets out, with no server\n"
            "  ufctl up --data store                   # a local cluster; then, in another shell:\n"
            "  ufctl import pairs.csv\n"
            "  ufctl find user:17\n"
            "  ufctl status");
      });
}
