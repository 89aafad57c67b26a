/** One line of a comment, without its marker (`#`, `//`, a leading `*`) or outer white space. */
export interface CommentLine {
  text: string;
  line: number;
}

interface Located {
  /** Where the key starts (the value, for a list item), counted from 1 in UTF-16 units. */
  line: number;
  column: number;
  /** The comment lines right above the key, then the one at the end of its line. */
  comments?: CommentLine[];
  /** In YAML, the node that this one is an alias of, or that it replaces after `<<`. */
  like?: Node;
}

export interface TableNode extends Located {
  kind: "table";
  fields: Map<string, Node>;
}

interface ListNode extends Located {
  kind: "list";
  items: Node[];
}

export interface ScalarNode extends Located {
  kind: "scalar";
  /** A `bigint` only for an integer that a number would round. Dates and times are ISO text. */
  value: string | number | bigint | boolean | null;
  /** How an unquoted value was spelled: `1.10`, `0755`, `off`, or `""` for a bare YAML `key:`. */
  raw?: string;
  /** Text from a format without types (INI, properties, .env): it takes its key's type. */
  untyped?: true;
}

/** A value as read from a file, in any format. */
export type Node = TableNode | ListNode | ScalarNode;
