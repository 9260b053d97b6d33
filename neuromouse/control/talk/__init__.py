"""Yes or no by turns, and what is built on it: a question, the call for help, and Talk."""
