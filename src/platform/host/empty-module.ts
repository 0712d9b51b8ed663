// The build puts this in the place of the Node modules that dotenv requires. We use only its parser, which needs none.
export {};
