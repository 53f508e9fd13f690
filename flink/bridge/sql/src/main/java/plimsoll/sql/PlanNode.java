package plimsoll.sql;

import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.flink.api.dag.Transformation;
import org.apache.flink.table.runtime.typeutils.InternalTypeInfo;
import org.apache.flink.table.types.logical.RowType;

/**
 * An operator as EXPLAIN shows it, such as {@code GroupAggregate(groupBy=[k], select=[k, SUM(v) AS total])}. The planner
 * leaves this text on each transformation, for SQL and the Table API alike.
 */
record PlanNode(String name, String terms, Transformation<?> transformation) {
  private static final Pattern HEAD = Pattern.compile("\\[\\d+]:(\\w+)[(\\[]?");

  /** Null if the planner did not make it. */
  static PlanNode of(Transformation<?> transformation) {
    if (transformation == null || transformation.getDescription() == null) return null;
    String description = transformation.getDescription();
    Matcher head = HEAD.matcher(description);
    return head.lookingAt() ? new PlanNode(head.group(1), description.substring(head.end()), transformation) : null;
  }

  boolean is(String... names) {
    return List.of(names).contains(name);
  }

  /** What stands in the brackets of the first {@code key=[...]}, at any depth. Empty if there is none. */
  String term(String key) {
    String opening = key + "=[";
    int found = terms.indexOf(opening);
    while (found > 0 && isInWord(terms.charAt(found - 1))) found = terms.indexOf(opening, found + 1);
    if (found < 0) return "";
    int start = found + opening.length();
    boolean quoted = false;
    // A range is written (1..5], so the two kinds of bracket close each other.
    for (int at = start, depth = 1; at < terms.length(); at++) {
      char letter = terms.charAt(at);
      if (letter == '\'' && !key.equals("window")) quoted = !quoted;
      if (quoted) continue;
      if (letter == '(' || letter == '[') depth++;
      if ((letter == ')' || letter == ']') && --depth == 0) return terms.substring(start, at);
    }
    return "";
  }

  /** Null if that input is a DataStream's. */
  RowType input(int side) {
    return transformation.getInputs().get(side).getOutputType() instanceof InternalTypeInfo<?> rows ? rows.toRowType() : null;
  }

  private static boolean isInWord(char letter) {
    return letter == '_' || Character.isLetterOrDigit(letter);
  }
}
