declare module "*.sql" {
  const statement: string;
  export default statement;
}

declare module "*.md" {
  const text: string;
  export default text;
}
