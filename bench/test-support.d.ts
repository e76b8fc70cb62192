// The tests' stand-ins have no type annotations, so package.json hides their source from the type checker.
declare module '#test/*';
