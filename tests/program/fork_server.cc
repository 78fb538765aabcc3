// Runs the program again and again in one process image. Loading deal.II's two hundred libraries
// takes longer than most runs of the tests.
//
// A request on the standard input is a number, and that many words, each ended by a zero byte: the
// files for the standard output and error, and the command line. The answer is the exit status.
#include <active_flux/simulation/program.h>

#include <sys/wait.h>
#include <unistd.h>

#include <iostream>
#include <vector>

int main()
{
  for (int n_words = 0; std::cin >> n_words && std::cin.ignore();) {
    std::vector<std::string> words(n_words);
    std::vector<char *> arguments;
    for (std::string &word : words) {
      std::getline(std::cin, word, '\0');
      arguments.push_back(word.data());
    }
    const pid_t child = fork();
    if (child == 0) {
      constexpr int time_limit = 900;
      alarm(time_limit);
      const bool is_redirected = std::freopen(arguments[0], "w", stdout) != nullptr &&
                                 std::freopen(arguments[1], "w", stderr) != nullptr;
      return is_redirected ? ActiveFlux::run_program(n_words - 2, &arguments[2]) : EXIT_FAILURE;
    }
    int status = 0;
    waitpid(child, &status, 0);
    std::cout << (WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status)) << std::endl;
  }
}
