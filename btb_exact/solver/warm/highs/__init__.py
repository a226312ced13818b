"""HiGHS as a source of bases. It only proposes, so nothing here is trusted."""
